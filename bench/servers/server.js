// One small app in a process of its own: node server.js <server>. With CACHE=on it has the cache.
const { createServer } = require('node:http');
const { gzipSync } = require('node:zlib');
const { loadServer } = require('../../test/servers/load');
const { catalogue } = require('../pages/page');

const isCached = process.env.CACHE === 'on';
const config = { pages: [{ path: '/products/:id', ttl: '1h' }] };
const render = catalogue(20_000);
const counts = { pages: 0 };
const TYPE = { 'content-type': 'text/html; charset=utf-8' };
const READY = gzipSync(render());
const READY_HEADERS = { ...TYPE, 'content-encoding': 'gzip', 'content-length': `${READY.length}` };

function page() {
  counts.pages += 1;
  return render();
}

function honoWith(app) {
  app.get('/ready', () => new Response(READY, { headers: READY_HEADERS }));
  return app.get('/products/:id', (c) => c.html(page())).get('/admin', (c) => c.json(counts));
}

const newHono = () => new (loadServer('hono').Hono)();
const listenerOf = (fetch) => loadServer('@hono/node-server').getRequestListener(fetch);

const SERVERS = {
  wrapFetch() {
    const { fetch } = honoWith(newHono());
    return listenerOf(isCached ? require('@ssr-cache/core/fetch').wrapFetch(fetch, config) : fetch);
  },
  Hono(app = newHono()) {
    if (isCached) app.use(require('@ssr-cache/hono').ssrCache({ app, ...config }));
    return listenerOf(honoWith(app).fetch);
  },
  'Hono, middleware': () => SERVERS.Hono(newHono().use((_c, next) => next())),
  'Fastify, cookies': () => SERVERS.Fastify([loadServer('@fastify/cookie')]),
  async Fastify(plugins = []) {
    const app = loadServer('fastify')();
    for (const plugin of plugins) await app.register(plugin);
    if (isCached) await app.register(require('@ssr-cache/fastify').ssrCache, config);
    app.get('/ready', (_request, reply) => void reply.headers(READY_HEADERS).send(READY));
    app.get('/products/:id', (_request, reply) => void reply.headers(TYPE).send(page()));
    await app.get('/admin', async () => counts).ready();
    return app.routing;
  },
};

Promise.resolve(SERVERS[process.argv[2]]()).then((listener) => {
  const server = createServer(listener);
  server.listen(0, '127.0.0.1', () => process.send(server.address().port));
});
