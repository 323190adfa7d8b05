import { readSettings } from '@ssr-cache/example/shop/settings';
import { registerSsrCache } from '@ssr-cache/next';

const { caching, dryRun, store, host, port } = readSettings();

if (caching !== 'off') {
  await registerSsrCache({
    pages: [{ path: '/{*path}', ttl: '5m' }],
    metrics: '/metrics',
    dryRun,
    store,
  });
}

console.log(`The shop is at http://${host}:${port}`);
