// The catalog as pages read it. Each page takes the tags of what it has read, so a purge finds it.
import { addTags, cachedData } from '@ssr-cache/core';
import { findProduct, listProducts, relatedProducts } from './catalog';
import { productTag, type Product } from './product';

const LIFETIME = { ttl: '10m', staleWhileRevalidate: '1h' };

/** Which products a list holds is known only once it is loaded. */
function tagged(products: Product[]): Product[] {
  addTags(products.map(({ id }) => productTag(id)));
  return products;
}

export const getProducts = cachedData(() => tagged(listProducts()), {
  name: 'products',
  ...LIFETIME,
});

/** `id` is text from a URL. */
export const getProduct = cachedData((id: unknown) => findProduct(id), {
  name: 'product',
  tags: ([id]) => [productTag(Number(id))],
  ...LIFETIME,
});

export const getRelated = cachedData((product: Product) => tagged(relatedProducts(product)), {
  name: 'related',
  key: ([product]) => product.id,
  ...LIFETIME,
});
