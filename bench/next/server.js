// The example's build on bare node:http, so that Express is in neither ISR's figure nor ours.
const { readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { gzipSync } = require('node:zlib');
const { withSsrCache } = require('@ssr-cache/next');
const next = require('next');

const { CACHING } = process.env;
const dir = join(__dirname, '..', '..', 'apps', 'example-next');

const config = {
  context: (req) => ({ session: req.headers.cookie ?? '' }),
  pages: CACHING === 'pages' ? [{ path: '/', ttl: '1h', key: ({ session }) => session }] : [],
};

/** Plain Next, but for `/floor`: the least that sending the page can cost. */
function uncached(app) {
  // Otherwise _document would make a cache of its own.
  withSsrCache(app, { enabled: false });
  const handle = app.getRequestHandler();
  const identity = readFileSync(join(dir, '.next', 'server', 'pages', 'isr.html'));
  const bodies = { identity, gzip: gzipSync(identity) };
  return (req, res) => {
    if (req.url !== '/floor') return handle(req, res);
    const body = bodies[req.headers['accept-encoding']];
    res.writeHead(200, { 'Content-Length': body.length }).end(body);
  };
}

const app = next({ dir });
void app.prepare().then(() => {
  const server = createServer(CACHING === 'off' ? uncached(app) : withSsrCache(app, config));
  server.listen(0, '127.0.0.1', () => {
    console.log(`The shop is at http://127.0.0.1:${server.address().port}`);
  });
});
