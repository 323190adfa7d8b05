import type { Product as CatalogProduct } from '@ssr-cache/example/shop/product';

export interface Product extends CatalogProduct {
  name: string;
}

const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });

export function formatPrice(cents: number): string {
  return dollars.format(cents / 100);
}
