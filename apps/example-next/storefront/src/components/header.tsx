import { MESSAGES } from '@ssr-cache/example/shop/messages';
import { COLORS } from '@ssr-cache/example/shop/product';
import Form from 'next/form';
import Link from 'next/link';
import { Suspense, type ReactNode } from 'react';
import { Cart, CartBadge } from '../cart/cart';

export function Header(): ReactNode {
  return (
    <header>
      <Link href="/" className="logo">
        Kiln
      </Link>
      <nav>
        <Link href="/search">All</Link>
        {COLORS.map((color) => (
          <Link key={color} href={`/category/${color}`}>
            {MESSAGES.en.colors[color]}
          </Link>
        ))}
      </nav>
      <Form action="/search">
        <input type="search" name="q" placeholder="Search" aria-label="Search" />
      </Form>
      <Suspense fallback={<CartBadge />}>
        <Cart />
      </Suspense>
    </header>
  );
}
