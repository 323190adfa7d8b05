import { listProducts } from '@ssr-cache/example/shop/catalog';
import { withPrices } from '@ssr-cache/example/shop/prices';
import { GUEST } from '@ssr-cache/example/shop/visitor';
import type { GetStaticProps } from 'next';
import { Catalog } from '../components/catalog';
import type { ProductGridProps } from '../components/products';

// The front page under Next's own cache, for comparison. It has one variant for all visitors.
export const getStaticProps: GetStaticProps<ProductGridProps> = async () => ({
  props: { products: await withPrices(listProducts()), visitor: GUEST },
  revalidate: 300,
});

export default Catalog;
