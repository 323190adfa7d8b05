import { Hero } from '@ssr-cache/example/components/hero';
import { MESSAGES } from '@ssr-cache/example/shop/messages';
import type { ReactNode } from 'react';
import { ProductGrid, type ProductGridProps } from './products';

export function Catalog(props: ProductGridProps): ReactNode {
  const text = MESSAGES[props.visitor.locale];
  return (
    <>
      <Hero title={text.headline}>{text.intro}</Hero>
      <ProductGrid {...props} />
    </>
  );
}
