// The example's build on bare node:http, so that Express is in neither ISR's figure nor ours.
const { createServer } = require('node:http');
const { join } = require('node:path');
const { withSsrCache } = require('@ssr-cache/next');
const next = require('next');

const { CACHING } = process.env;

const config = {
  context: (req) => ({ session: req.headers.cookie ?? '' }),
  pages: CACHING === 'pages' ? [{ path: '/', ttl: '1h', key: ({ session }) => session }] : [],
};

const app = next({ dir: join(__dirname, '..', '..', 'apps', 'example-next') });
void app.prepare().then(() => {
  const handler = withSsrCache(app, { ...config, enabled: CACHING !== 'off' });
  // With caching off, requests go straight to Next.
  const server = createServer(CACHING === 'off' ? app.getRequestHandler() : handler);
  server.listen(0, '127.0.0.1', () => {
    console.log(`The shop is at http://127.0.0.1:${server.address().port}`);
  });
});
