const { createServer } = require('node:http');
const { withSsrCache } = require('@ssr-cache/next');
const next = require('next');
const config = require('./lib/config');

const app = next({ dev: false });
app.prepare().then(() => {
  const isCached = process.env.FIXTURE_SERVER !== 'uncached';
  const handler = isCached ? withSsrCache(app, config) : app.getRequestHandler();
  createServer(handler).listen(Number(process.env.PORT), '127.0.0.1');
});
