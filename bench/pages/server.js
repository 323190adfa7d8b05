// One contender in a process of its own: node server.js <name> <page bytes>
const { randomBytes } = require('node:crypto');
const { createServer } = require('node:http');
const { gzipSync } = require('node:zlib');
const compression = require('compression');
const express = require('express');
const { catalogue } = require('./page');

const [name, bytes, ...details] = process.argv.slice(2);
const render = catalogue(Number(bytes));
const config = { pages: [{ path: '/products/:id', ttl: '1h' }] };
const TYPE = 'text/html; charset=utf-8';
const counts = { renders: 0, unstored: 0 };

function countedRender() {
  counts.renders += 1;
  return render();
}

/** The floor: no lookup, no ETag, no negotiation. */
function readyBuffer() {
  const body = gzipSync(render());
  const headers = {
    'Content-Type': TYPE,
    'Content-Encoding': 'gzip',
    'Content-Length': body.length,
  };
  return (_req, res) => void res.writeHead(200, headers).end(body);
}

function shop(...middleware) {
  const route = (_req, res) => res.set('Cache-Control', 'max-age=3600').send(countedRender());
  return express().use(middleware).get('/products/:id', route);
}

function cachedShop(options) {
  return shop(require('@ssr-cache/express').ssrCache(options), compression());
}

/** Earlier middleware that reads a few headers. */
function readers() {
  const locale = (req, res, next) => {
    res.locals = { language: req.get('accept-language'), agent: req.get('user-agent') };
    next();
  };
  return [require('cors')(), require('cookie-parser')(), locale];
}

const CONTENDERS = {
  nonces() {
    const pieces = render().split('<li ');
    const every = Math.floor(pieces.length / 21);
    const handler = (_req, res) => {
      const nonce = randomBytes(16).toString('base64');
      const script = (at) =>
        at % every === 1 && at < 20 * every ? `<script nonce="${nonce}"></script>` : '';
      const policy = `script-src 'nonce-${nonce}'`;
      counts.renders += 1;
      res.writeHead(200, { 'Content-Type': TYPE, 'Content-Security-Policy': policy });
      res.end(pieces.map((piece, at) => piece + script(at)).join('<li '));
    };
    return require('@ssr-cache/core').wrapHandler(handler, config);
  },
  'readers-buffer': () => express().use(readers(), readyBuffer()),
  'readers-ssrCache': () => shop(...readers(), require('@ssr-cache/express').ssrCache(config)),
  'http-buffer': readyBuffer,
  'express-buffer': () => express().use(readyBuffer()),
  wrapHandler() {
    const handler = (_req, res) =>
      res.writeHead(200, { 'Content-Type': TYPE }).end(countedRender());
    return require('@ssr-cache/core').wrapHandler(handler, config);
  },
  ssrCache: () => cachedShop(config),
  'ssrCache-key': () =>
    cachedShop({
      context: (req) => ({ user: req.user }),
      pages: [{ ...config.pages[0], key: ({ user }) => user?.id ?? 'guest' }],
    }),
  // In this order it stores the compressed bytes, which is its best case.
  apicache: () => shop(require('apicache').middleware('1 hour'), compression()),
  'cacheable-response'() {
    const cached = require('cacheable-response')({
      get: () => ({ data: countedRender() }),
      send: ({ data, res }) => res.send(data),
    });
    return express().use(compression(), (req, res) => cached({ req, res }));
  },
  miss: (...options) => require('./miss-app').createApp(Number(bytes), counts, ...options),
  uncached: () => shop(compression()),
};

const server = createServer(CONTENDERS[name](...details));
server.listen(0, '127.0.0.1', () => process.send({ port: server.address().port }));
process.on('disconnect', () => process.exit());
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ cpuMicros: user + system, ...counts });
});
