import { cached } from '@ssr-cache/core/react';
import { Form, Link, NavLink, useLoaderData } from 'react-router';

export const loader = ({ request }) => new URL(request.url).search;

const Visitor = () => <p>{useLoaderData()}</p>;

function Links() {
  if (globalThis.shop) globalThis.shop.renders += 1;
  return (
    <nav>
      <Link to="/about" prefetch="intent">
        About
      </Link>
      <Link to="new">New</Link>
      <NavLink to="/links/hats">Hats</NavLink>
      <Form action="/products/1" method="post" />
    </nav>
  );
}

const Menu = cached(
  () => (
    <header>
      <Visitor />
      <Links />
    </header>
  ),
  { name: 'Menu', deep: true },
);

export default function Page() {
  return <Menu />;
}
