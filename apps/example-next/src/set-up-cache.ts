import { readVisitor } from '@ssr-cache/example/shop/session';
import { readSettings } from '@ssr-cache/example/shop/settings';
import { userKey } from '@ssr-cache/example/shop/visitor';
import { registerSsrCache } from '@ssr-cache/next';

const { caching, dryRun, store, profile, host, port } = readSettings();

// A rule covers a page's HTML, and the data or RSC payload that a client-side navigation asks for.
const pages = [
  { path: '/{members}', ttl: '1m', staleWhileRevalidate: '10m', key: userKey },
  { path: '/products/:id', ttl: '5m', staleWhileRevalidate: '1h', key: userKey },
  { path: '/picks{/:color}', ttl: '5m', staleWhileRevalidate: '1h', key: userKey },
];

await registerSsrCache({
  context: (req) => readVisitor(req.headers.cookie),
  pages: caching === 'pages' ? pages : [],
  enabled: caching !== 'off',
  dryRun,
  store,
  profile,
});

const url = `http://${host}:${port}`;
console.log(`The shop is at ${url}\nThe inspector is at ${url}/_cache`);
