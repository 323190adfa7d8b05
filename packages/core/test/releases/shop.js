// One process of a fleet, on whichever build it is given: node shop.js <bundle> <Redis URL>
const { randomBytes } = require('node:crypto');
const { createServer } = require('node:http');
const { Redis } = require('ioredis');
const { createContext, createElement: h, useContext, useId } = require('react');

const [bundle, url] = process.argv.slice(2);
const library = require(bundle);
const { addTags, cached, redisStore, renderToStringAsync, wrapHandler } = library;

const Language = createContext('en');
const state = { price: 1, pageRenders: 0, cardRenders: 0 };

function Price({ id }) {
  state.cardRenders += 1;
  return h('b', { id: useId(), lang: useContext(Language) }, `${id} costs ${state.price}`);
}
const Card = cached(({ id }) => h('p', null, h(Price, { id })), {
  name: 'Card',
  tags: ({ id }) => [`product:${id}`],
});

async function app(req, res) {
  const { pathname, searchParams } = new URL(req.url, 'http://shop.test');
  state.pageRenders += 1;
  addTags('catalog');
  if (searchParams.has('vary')) res.setHeader('Vary', 'X-Lang');
  if (searchParams.has('read')) res.setHeader('Content-Language', req.headers['x-lang'] ?? 'none');
  if (searchParams.has('nonce')) {
    res.setHeader(
      'Content-Security-Policy',
      `script-src 'nonce-${randomBytes(12).toString('hex')}'`,
    );
  }
  const card = h(Card, { id: pathname.split('/').at(-1) });
  const html = await renderToStringAsync(h(Language.Provider, { value: 'fr' }, card));
  res.setHeader('Content-Type', 'text/html').end(html);
}

const handler = wrapHandler(app, {
  store: redisStore(new Redis(url)),
  version: process.env.VERSION,
  syncInterval: 20,
  storeTimeout: '5s',
  verify: 0,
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

const server = createServer(handler).listen(0, '127.0.0.1', () => process.send(server.address()));
process.on('message', async ([name, argument]) => {
  process.send({ result: await COMMANDS[name](argument) });
});
process.on('disconnect', () => process.exit());
