import { Hero } from '@ssr-cache/example/components/hero';
import { Layout } from '@ssr-cache/example/components/layout';
import { getProducts } from '@ssr-cache/example/shop/cached-catalog';
import { PICKS } from '@ssr-cache/example/shop/catalog';
import { MESSAGES, pageTitle } from '@ssr-cache/example/shop/messages';
import { COLORS, type Color } from '@ssr-cache/example/shop/product';
import { readVisitor } from '@ssr-cache/example/shop/session';
import { headers } from 'next/headers';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { ProductGrid } from './products';

/** A server component: the shop's picks, or all that it has in one glaze. */
export async function Picks({ color }: { color?: Color }): Promise<ReactNode> {
  const visitor = readVisitor((await headers()).get('cookie'));
  const text = MESSAGES[visitor.locale];
  const products = (await getProducts()).filter((product) =>
    color ? product.color === color : PICKS.includes(product.id),
  );
  const subject = color ? text.colors[color] : text.picks;
  return (
    <Layout visitor={visitor} path={color ? `/picks/${color}` : '/picks'} Link={Link}>
      <title>{pageTitle(subject)}</title>
      <Hero title={subject} />
      <nav className="glazes">
        {COLORS.map((each) => (
          <Link
            key={each}
            href={`/picks/${each}`}
            className={each === color ? 'button' : 'button quiet'}
          >
            {text.colors[each]}
          </Link>
        ))}
      </nav>
      <ProductGrid products={products} visitor={visitor} />
    </Layout>
  );
}
