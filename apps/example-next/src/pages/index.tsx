import { listProducts } from '@ssr-cache/example/shop/catalog';
import { readVisitor } from '@ssr-cache/example/shop/session';
import type { GetServerSideProps } from 'next';
import { Catalog } from '../components/catalog';
import { tagPage } from '../tag-page';
import type { ProductGridProps } from '../components/products';

export const getServerSideProps: GetServerSideProps<ProductGridProps> = async ({ req }) => {
  const products = listProducts();
  tagPage(products);
  return { props: { products, visitor: readVisitor(req.headers.cookie) } };
};

export default Catalog;
