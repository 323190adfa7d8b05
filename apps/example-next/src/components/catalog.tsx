import { Hero } from '@ssr-cache/example/components/hero';
import { MESSAGES } from '@ssr-cache/example/shop/messages';
import type { ReactNode } from 'react';
import { ProductGrid, type ProductGridProps } from './products';
import { Title } from './title';

export function Catalog(props: ProductGridProps): ReactNode {
  const text = MESSAGES[props.visitor.locale];
  return (
    <>
      <Title subject={text.shop} />
      <Hero title={text.headline}>{text.intro}</Hero>
      <ProductGrid {...props} />
    </>
  );
}
