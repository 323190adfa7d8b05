export const KINDS = [
  'mug',
  'vase',
  'lamp',
  'teapot',
  'planter',
  'bowl',
  'clock',
  'carafe',
  'stool',
  'candle',
  'pendant',
  'pitcher',
] as const;

export const COLORS = ['clay', 'moss', 'ocean', 'honey'] as const;

export type Kind = (typeof KINDS)[number];
export type Color = (typeof COLORS)[number];

export interface Product {
  id: number;
  series: string;
  kind: Kind;
  color: Color;
  /** In US cents. */
  price: number;
  /** From 1 to 5. */
  stars: number;
  reviews: number;
  isNew: boolean;
}

/** Names everything in the cache that shows this product. */
export function productTag(id: number): string {
  return `product:${id}`;
}
