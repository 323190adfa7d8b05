import { Hero } from '@ssr-cache/example/components/hero';
import { PICKS } from '@ssr-cache/example/shop/catalog';
import { MESSAGES } from '@ssr-cache/example/shop/messages';
import type { ReactNode } from 'react';
import { getProducts } from '../catalog';
import { Grid } from '../components/products';

export default async function HomePage(): Promise<ReactNode> {
  const products = await getProducts();
  return (
    <>
      <Hero title={MESSAGES.en.headline}>{MESSAGES.en.intro}</Hero>
      <Grid products={products.filter(({ id }) => PICKS.includes(id))} />
    </>
  );
}
