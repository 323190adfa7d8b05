import { COLORS } from '@ssr-cache/example/shop/product';
import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { Picks } from '../../../components/picks';

export default async function GlazePage(props: PageProps<'/picks/[color]'>): Promise<ReactNode> {
  const params = await props.params;
  return <Picks color={COLORS.find((color) => color === params.color) ?? notFound()} />;
}
