const { createElement: h, lazy, Suspense } = require('react');
const { renderToPipeableStream, renderToString } = require('react-dom/server');

const WORDS =
  'wool linen cotton scarf glove jacket winter summer classic navy amber woven soft light'.split(
    ' ',
  );
const CARD_BYTES = 425;

/** Text that is the same on every run, and compresses about as well as a real catalogue. */
function words(seed, count) {
  let state = seed * 7919 + 1;
  return Array.from({ length: count }, () => {
    state = (state * 48271) % 2147483647;
    return WORDS[state % WORDS.length];
  }).join(' ');
}

function Card({ id, name, description }) {
  const image = `/images/${(id * 2654435761).toString(36)}.webp`;
  return h(
    'li',
    { className: 'card' },
    h('a', { href: `/products/${id}` }, h('img', { src: image, alt: name, loading: 'lazy' })),
    h('h2', { className: 'card-name' }, name),
    h('p', { className: 'card-text' }, description),
    h('span', { className: 'card-price' }, `$${(id * 37) % 200}.99`),
    h('button', { type: 'button' }, 'Add to cart'),
  );
}

function productsFor(bytes) {
  return Array.from({ length: Math.round(bytes / CARD_BYTES) }, (_, id) => ({
    id,
    name: words(id, 3),
    description: words(id + 1, 23),
  }));
}

const cardsOf = (products) => products.map((product) => h(Card, { key: product.id, ...product }));

/** Gives a function that renders a catalogue of about `bytes` with React. */
function catalogue(bytes) {
  const products = productsFor(bytes);
  return () => {
    const list = h('ul', null, cardsOf(products));
    return `<!doctype html>${renderToString(h('html', null, h('body', null, list)))}`;
  };
}

/** Gives a function that streams one, whose second half is in a Suspense boundary, to a destination. */
function streamedCatalogue(bytes) {
  const products = productsFor(bytes);
  const half = products.length / 2;
  return (nonce, destination) => {
    const later = lazy(async () => ({
      default: () => h('ul', null, cardsOf(products.slice(half))),
    }));
    const first = h('ul', null, cardsOf(products.slice(0, half)));
    const body = h('body', null, first, h(Suspense, { fallback: 'Loading' }, h(later)));
    const { pipe } = renderToPipeableStream(h('html', null, h('head'), body), {
      nonce,
      bootstrapScripts: ['/main.js'],
      onShellReady: () => pipe(destination),
    });
  };
}

module.exports = { catalogue, streamedCatalogue };
