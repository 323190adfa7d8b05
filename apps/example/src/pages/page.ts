import type { ProductProps } from '../components/product-card';
import type { Product } from '../shop/product';
import type { Visitor } from '../shop/visitor';

export interface Fragment {
  html: string;
  props: ProductProps;
}

/** What a route found to show. */
export type Page =
  | { name: 'catalog'; products: Product[] }
  | { name: 'product'; product: Product; related: Product[] }
  | { name: 'picks'; fragments: Fragment[] }
  | { name: 'login'; returnTo: string }
  | { name: 'not-found' };

/** The server renders these props, and sends them along for the browser to hydrate with. */
export interface AppProps {
  page: Page;
  visitor: Visitor;
  path: string;
}
