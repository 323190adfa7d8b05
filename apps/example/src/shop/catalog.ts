import { COLORS, KINDS, type Kind, type Product } from './product';

const SERIES = ['Alba', 'Fjord', 'Linden', 'Sora'];

/** The ids of the products on the "Picks" page. */
export const PICKS = [4, 14, 27, 5, 35, 34];

const BASE_PRICES: Record<Kind, number> = {
  mug: 18,
  vase: 42,
  lamp: 129,
  teapot: 58,
  planter: 36,
  bowl: 24,
  clock: 74,
  carafe: 39,
  stool: 145,
  candle: 22,
  pendant: 165,
  pitcher: 46,
};

function createProducts(): Product[] {
  return SERIES.flatMap((series, row) =>
    KINDS.map((kind, column) => {
      const id = row * KINDS.length + column + 1;
      return {
        id,
        series,
        kind,
        color: COLORS[(row + column + Math.floor(column / 4)) % COLORS.length]!,
        price: (BASE_PRICES[kind] + row * 4) * 100,
        stars: id % 3 === 0 ? 4 : 5,
        reviews: 12 + ((id * 37) % 180),
        isNew: id % 7 === 3,
      };
    }),
  );
}

// This array stands in for a database. prices.ts has what visitors have changed.
const products = createProducts();

export function listProducts(): Product[] {
  return [...products];
}

/** `id` is text from a URL. */
export function findProduct(id: unknown): Product | undefined {
  return products.find((product) => String(product.id) === id);
}

/** The same kind of thing from the other series, and then its neighbour in its own. */
export function relatedProducts({ id, kind, series }: Product): Product[] {
  const others = products.filter((product) => product.id !== id);
  const alike = others.filter((product) => product.kind === kind);
  return [...alike, ...others.filter((product) => product.series === series)].slice(0, 4);
}
