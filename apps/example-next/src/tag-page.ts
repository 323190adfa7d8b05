import { addTags } from '@ssr-cache/core';
import { productTag, type Product } from '@ssr-cache/example/shop/product';

/**
 * Lets a purge of any of these products find this page. A component's tags are not enough here:
 * no cached component runs for a `/_next/data` request, or in the App Router.
 */
export function tagPage(products: Product[]): void {
  addTags(...products.map(({ id }) => productTag(id)));
}
