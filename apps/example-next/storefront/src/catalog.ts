// The Express example's catalog, behind Next's "use cache".
import { findProduct, listProducts, relatedProducts } from '@ssr-cache/example/shop/catalog';
import { MESSAGES, productName } from '@ssr-cache/example/shop/messages';
import { productTag, type Product } from '@ssr-cache/example/shop/product';
import { cacheLife, cacheTag } from 'next/cache';

function keep(products: Product[]): Product[] {
  cacheLife('days');
  cacheTag('catalog', ...products.map(({ id }) => productTag(id)));
  return products;
}

export async function getProducts(): Promise<Product[]> {
  'use cache';
  return keep(listProducts());
}

/** `id` is text from a URL or a form. */
export async function getProduct(id: string): Promise<Product | undefined> {
  'use cache';
  const product = findProduct(id);
  return keep(product ? [product] : [])[0];
}

export async function getRelated(product: Product): Promise<Product[]> {
  'use cache';
  return keep(relatedProducts(product));
}

export async function searchProducts(query: string): Promise<Product[]> {
  const words = query.toLowerCase().split(/\s+/);
  return (await getProducts()).filter((product) => {
    const text = `${productName(product, 'en')} ${MESSAGES.en.colors[product.color]}`;
    return words.every((word) => text.toLowerCase().includes(word));
  });
}
