import { Hero } from '@ssr-cache/example/components/hero';
import type { ReactNode } from 'react';
import { searchProducts } from '../../catalog';
import { Grid } from '../../components/products';

export default async function SearchPage(props: PageProps<'/search'>): Promise<ReactNode> {
  const { q } = await props.searchParams;
  const query = typeof q === 'string' ? q : '';
  const products = await searchProducts(query);
  return (
    <>
      <Hero title={query ? `Results for ${query}` : 'All'}>{products.length} found</Hero>
      <Grid products={products} />
    </>
  );
}
