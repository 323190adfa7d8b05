// One process of the fleet.
const { createServer } = require('node:http');
const { setTimeout: sleep } = require('node:timers/promises');
const { wrapHandler } = require('@ssr-cache/core');
const { memcachedStore } = require('@ssr-cache/core/memcached');
const { redisStore } = require('@ssr-cache/core/redis');
const { Redis } = require('ioredis');
const { MemcacheClient } = require('memcache-client');
const { readPrices, renderPage } = require('./shop');

/** Time between reading a price and answering, for purges to fall into. */
const RENDER_MS = 10;

const { program, address, pricesFile } = JSON.parse(process.argv[2]);
const store =
  program === 'memcached'
    ? memcachedStore(new MemcacheClient({ server: address, noDelay: true }))
    : redisStore(new Redis(`redis://${address}`, { retryStrategy: () => 200 }));

async function app(req, res) {
  const [, section, id] = req.url.split('/');
  if (section === 'purge') {
    const purged = handler.cache.invalidate({ tags: [`product:${id}`] });
    return res.end(await purged.then(() => 'taken').catch(() => 'refused'));
  }
  const price = readPrices(pricesFile)[id];
  await sleep(RENDER_MS);
  res.setHeader('Content-Type', 'text/html');
  res.end(renderPage(id, price));
}

const handler = wrapHandler(app, {
  store,
  version: 'bench',
  pages: [{ path: '/products/:id', ttl: '1h', tags: (_, { params }) => [`product:${params.id}`] }],
});
const server = createServer(handler).listen(0, '127.0.0.1', () => process.send(server.address()));
process.once('disconnect', () => process.exit());
