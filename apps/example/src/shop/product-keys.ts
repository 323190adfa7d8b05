import type { ProductProps } from '../components/product-card';
import { productTag } from './product';

/** A key stands for all that the markup depends on. Of a product, only the price ever changes. */
export function productKey({ product, preferences }: ProductProps): string {
  return `${product.id}:${product.price}:${preferences.locale}:${preferences.currency}`;
}

/** A component's tags also reach each page that holds it, so a purge finds those pages too. */
export function productTags({ product }: ProductProps): string[] {
  return [productTag(product.id)];
}
