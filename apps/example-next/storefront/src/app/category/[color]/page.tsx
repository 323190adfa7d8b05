import { Hero } from '@ssr-cache/example/components/hero';
import { MESSAGES } from '@ssr-cache/example/shop/messages';
import { COLORS } from '@ssr-cache/example/shop/product';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { getProducts } from '../../../catalog';
import { Grid } from '../../../components/products';

type Props = PageProps<'/category/[color]'>;

export default async function CategoryPage({ params }: Props): Promise<ReactNode> {
  const asked = (await params).color;
  const color = COLORS.find((each) => each === asked) ?? notFound();
  const products = await getProducts();
  return (
    <>
      <Hero title={MESSAGES.en.colors[color]} />
      <Grid products={products.filter((product) => product.color === color)} />
    </>
  );
}
