import { PriceForm } from '@ssr-cache/example/components/price-form';
import { getProduct, getRelated } from '@ssr-cache/example/shop/cached-catalog';
import { MESSAGES, productName } from '@ssr-cache/example/shop/messages';
import type { Product } from '@ssr-cache/example/shop/product';
import { readVisitor } from '@ssr-cache/example/shop/session';
import { preferencesOf, type Visitor } from '@ssr-cache/example/shop/visitor';
import type { GetServerSideProps } from 'next';
import type { ReactNode } from 'react';
import { CachedProductDetails, ProductGrid } from '../../components/products';
import { Title } from '../../components/title';

interface Props {
  product: Product;
  related: Product[];
  visitor: Visitor;
}

export const getServerSideProps: GetServerSideProps<Props> = async ({ req, params }) => {
  const product = await getProduct(params?.id);
  if (!product) return { notFound: true };

  const related = await getRelated(product);
  return { props: { product, related, visitor: readVisitor(req.headers.cookie) } };
};

export default function ProductPage({ product, related, visitor }: Props): ReactNode {
  return (
    <>
      <Title subject={productName(product, visitor.locale)} />
      <CachedProductDetails key={product.id} product={product} preferences={preferencesOf(visitor)}>
        <PriceForm product={product} visitor={visitor} />
      </CachedProductDetails>
      <h2>{MESSAGES[visitor.locale].related}</h2>
      <ProductGrid products={related} visitor={visitor} />
    </>
  );
}
