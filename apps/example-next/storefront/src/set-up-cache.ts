import { readSettings } from '@ssr-cache/example/shop/settings';
import { registerSsrCache } from '@ssr-cache/next';

const { caching, store, host, port } = readSettings();

if (caching !== 'off') {
  await registerSsrCache({ pages: [{ path: '/{*path}', ttl: '5m' }], store });
}

console.log(`The shop is at http://${host}:${port}`);
