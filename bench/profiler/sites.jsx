// Each site gives the page for its nth request, with fresh props.
import { createContext, useContext } from 'react';
import { App } from '../../apps/example/src/pages/app';
import { listProducts, relatedProducts } from '../../apps/example/src/shop/catalog';
import { CURRENCIES, LOCALES } from '../../apps/example/src/shop/preferences';
import { LAYOUTS } from './layouts';

/** Two requests in three are for the front page. `user` is a name, or null for a guest. */
function shopPage(n, user) {
  const products = structuredClone(listProducts());
  const product = products[n % 7];
  const visitor = { user, locale: LOCALES[n % 2], currency: CURRENCIES[(n % 5) % 2] };
  if (n % 3 > 0) return <App page={{ name: 'catalog', products }} visitor={visitor} path="/" />;
  const page = { name: 'product', product, related: relatedProducts(product) };
  return <App page={page} visitor={visitor} path={`/products/${product.id}`} />;
}

const range = (length) => Array.from({ length }, (_, index) => index);

function Story({ id }) {
  return range(80).map((index) => (
    <p key={index}>
      {`Paragraph ${index} of story ${id} & its "long" sentence. `.repeat(6)}
      <a href={`/notes/${index}`}>note</a>
    </p>
  ));
}

function Comments({ n }) {
  return range(60).map((index) => (
    <p key={index} className="comment">
      <b>reader {n + index}</b> <time>{index} minutes ago</time>
    </p>
  ));
}

const Cart = createContext(null);

function InCart({ id }) {
  return <output>{useContext(Cart).count(id)}</output>;
}

function Offer({ id }) {
  return (
    <article className="offer">
      <h3>Offer {id}</h3>
      <dl>
        {range(10).map((index) => (
          <div key={index} className="fact">
            <dt>Fact {index}</dt>
            <dd>{id * index}</dd>
          </div>
        ))}
      </dl>
      <InCart id={id} />
    </article>
  );
}

export const SITES = {
  'example, guests': (n) => shopPage(n, null),
  'example, new users': (n) => shopPage(n, `user${n}`),
  'article, new comments': (n) => (
    <main>
      <Story id={n % 5} />
      <Comments n={n} />
    </main>
  ),
  'cards with a live part': (n) => (
    <Cart.Provider value={{ count: (id) => (id + n) % 3 }}>
      {range(40).map((id) => (
        <Offer key={id} id={id} />
      ))}
    </Cart.Provider>
  ),
  ...LAYOUTS,
};
