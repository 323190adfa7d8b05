// A page of MUI cards, as both the server and the browser render it.
import { cached } from '@ssr-cache/core/react';
import { useEffect } from 'react';
import { MuiShopCard } from './mui-cards';
import * as use from './providers';

const Card = cached(MuiShopCard, { name: 'Card', deep: true });

function Cards({ products }) {
  useEffect(() => void (globalThis.isHydrated = true), []);
  return products.map((product) => <Card key={product.id} product={product} />);
}

export function muiPage(visitor) {
  const providers = [use.mui, use.redux, use.intl, use.staticRouter];
  const cards = <Cards products={visitor.products} />;
  return providers.reduce((inner, provide) => provide(inner, visitor), cards);
}
