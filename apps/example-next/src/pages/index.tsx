import { getProducts } from '@ssr-cache/example/shop/cached-catalog';
import { readVisitor } from '@ssr-cache/example/shop/session';
import type { GetServerSideProps } from 'next';
import { Catalog } from '../components/catalog';
import type { ProductGridProps } from '../components/products';

export const getServerSideProps: GetServerSideProps<ProductGridProps> = async ({ req }) => {
  const products = await getProducts();
  return { props: { products, visitor: readVisitor(req.headers.cookie) } };
};

export default Catalog;
