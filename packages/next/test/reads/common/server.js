const { AsyncLocalStorage } = require('node:async_hooks');
const { createServer } = require('node:http');
const { withSsrCache } = require('@ssr-cache/next');
const next = require('next');
const config = require('./lib/config');

globalThis.visitors = new AsyncLocalStorage();

const app = next({ dev: false });
app.prepare().then(() => {
  const isCached = process.env.FIXTURE_SERVER === 'http';
  const handler = isCached ? withSsrCache(app, config) : app.getRequestHandler();
  const signIn = (req, res) => globalThis.visitors.run(req.headers.cookie, handler, req, res);
  createServer(signIn).listen(Number(process.env.PORT), '127.0.0.1');
});
