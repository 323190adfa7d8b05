// One process of a fleet, on whichever build it is given: node shop.js <bundle> <Redis URL>
const { randomBytes, randomUUID } = require('node:crypto');
const { createServer } = require('node:http');
const { inspect } = require('node:util');
const Decimal = require('decimal.js');
const { Redis } = require('ioredis');
const { createContext, createElement: h, useContext, useId } = require('react');

const [bundle, url] = process.argv.slice(2);
const library = require(bundle);
const { addTags, cached, cachedData, redisStore, renderToStringAsync, wrapHandler } = library;

const Language = createContext('en');
const state = { price: 1, pageRenders: 0, cardRenders: 0, loads: 0 };

function Price({ id }) {
  state.cardRenders += 1;
  return h('b', { id: useId(), lang: useContext(Language) }, `${id} costs ${state.price}`);
}
const Card = cached(({ id }) => h('p', null, h(Price, { id })), {
  name: 'Card',
  tags: ({ id }) => [`product:${id}`],
});

function loadProduct(id) {
  state.loads += 1;
  const maker = { name: 'Café', since: new Date(0) };
  const stock = new Map([['red', new Set([1, NaN])]]);
  return { id, price: BigInt(state.price), makers: [maker, maker], stock, image: Buffer.from(id) };
}
// The first release has no `cachedData`.
const getProduct = cachedData?.(loadProduct, {
  name: 'product',
  tags: ([id]) => [`product:${id}`],
});

function loadTotal(id) {
  state.loads += 1;
  return { total: new Decimal(id).times(state.price) };
}
const getTotal = cachedData?.(loadTotal, { name: 'total' });
const classes = { Decimal: { type: Decimal, encode: String, decode: Decimal } };

function setNonce(res) {
  res.nonce = randomBytes(12).toString('hex');
  res.setHeader('Content-Security-Policy', `script-src 'nonce-${res.nonce}'`);
}

/** What differs for each request. */
function tailOf(res) {
  if (res.nonce) return `<script nonce="${res.nonce}"></script>`;
  return res.getHeader('X-Request-Id') ?? '';
}

async function app(req, res) {
  const { pathname, searchParams } = new URL(req.url, 'http://shop.test');
  const id = pathname.split('/').at(-1);
  if (pathname.startsWith('/data/')) return res.end(inspect(await getProduct(id), { depth: 5 }));
  if (pathname.startsWith('/totals/')) return res.end((await getTotal(id)).total.toFixed(2));
  state.pageRenders += 1;
  addTags('catalog');
  if (searchParams.has('vary')) res.setHeader('Vary', 'X-Lang');
  if (searchParams.has('read')) res.setHeader('Content-Language', req.headers['x-lang'] ?? 'none');
  if (searchParams.has('nonce')) setNonce(res);
  const card = h(Card, { id });
  const html = await renderToStringAsync(h(Language.Provider, { value: 'fr' }, card));
  res.setHeader('Content-Type', 'text/html').end(html + tailOf(res));
}

const handler = wrapHandler(app, {
  store: redisStore(new Redis(url)),
  version: process.env.VERSION,
  syncInterval: 20,
  storeTimeout: '5s',
  verify: 0,
  ...(process.env.HAS_CLASSES && { classes }),
  reactContexts: [{ context: Language, name: 'language' }],
  pages: [
    { path: '/pages/:id', ttl: '1h', staleWhileRevalidate: '1h' },
    { path: '/keyed/:id', ttl: '1h', key: () => 'all' },
  ],
});

const COMMANDS = {
  state: (changes) => Object.assign(state, changes),
  invalidate: (what) => handler.cache.invalidate(what),
  clear: () => handler.cache.clear(),
};

function withEarlierMiddleware(req, res) {
  if (req.url.endsWith('?earlier-nonce')) setNonce(res);
  if (req.url.endsWith('?request-id')) res.setHeader('X-Request-Id', randomUUID());
  return handler(req, res);
}

const server = createServer(withEarlierMiddleware);
server.listen(0, '127.0.0.1', () => process.send(server.address()));
process.on('message', async ([name, argument]) => {
  process.send({ result: await COMMANDS[name](argument) });
});
process.on('disconnect', () => process.exit());
