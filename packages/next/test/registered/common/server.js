// A custom server with a cache of its own, beside the one of instrumentation.js.
const { createServer } = require('node:http');
const { withSsrCache } = require('@ssr-cache/next');
const next = require('next');

const port = Number(process.env.PORT);
const app = next({ dev: process.env.NODE_ENV === 'development', dir: __dirname, port });
app.prepare().then(() => {
  const pages = [{ path: '/unruled/:id', ttl: '1h' }];
  const handler =
    process.env.FIXTURE_SERVER === 'beside'
      ? withSsrCache(app, { pages })
      : app.getRequestHandler();
  createServer(handler).listen(port, '127.0.0.1');
});
