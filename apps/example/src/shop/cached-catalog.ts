// The catalog as pages read it. Each page takes the tags of what it has read, so a purge finds it.
import { addTags, cachedData } from '@ssr-cache/core';
import { findProduct, listProducts, relatedProducts } from './catalog';
import { withPrices } from './prices';
import { productTag, type Product } from './product';

const LIFETIME = { ttl: '10m', staleWhileRevalidate: '1h' };

/** Which products a list holds is known only once it is loaded. */
function loadList(products: Product[]): Promise<Product[]> {
  addTags(products.map(({ id }) => productTag(id)));
  return withPrices(products);
}

async function loadProduct(id: unknown): Promise<Product | undefined> {
  const product = findProduct(id);
  return product && (await withPrices([product]))[0];
}

export const getProducts = cachedData(() => loadList(listProducts()), {
  name: 'products',
  ...LIFETIME,
});

/** `id` is text from a URL. */
export const getProduct = cachedData(loadProduct, {
  name: 'product',
  tags: ([id]) => [productTag(Number(id))],
  ...LIFETIME,
});

export const getRelated = cachedData((product: Product) => loadList(relatedProducts(product)), {
  name: 'related',
  key: ([product]) => product.id,
  ...LIFETIME,
});
