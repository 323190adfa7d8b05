import { join } from 'node:path';
import { listen } from '@ssr-cache/example/shop/listen';
import { shopRoutes } from '@ssr-cache/example/shop/routes';
import { readVisitor } from '@ssr-cache/example/shop/session';
import { isFromThisMachine, readSettings } from '@ssr-cache/example/shop/settings';
import { visitorKey } from '@ssr-cache/example/shop/visitor';
import { inspector } from '@ssr-cache/express';
import { withSsrCache } from '@ssr-cache/next';
import express from 'express';
import next from 'next';

// A rule covers a page's HTML, and the data or RSC payload that a client-side navigation asks for.
const pages = [
  { path: '/', ttl: '1m', staleWhileRevalidate: '10m', key: visitorKey },
  { path: '/products/:id', ttl: '5m', staleWhileRevalidate: '1h', key: visitorKey },
  { path: '/picks{/:color}', ttl: '5m', staleWhileRevalidate: '1h', key: visitorKey },
];

async function main(): Promise<void> {
  const settings = readSettings();
  const nextApp = next({ dev: process.env.NODE_ENV !== 'production', dir: join(__dirname, '..') });
  await nextApp.prepare();

  const ssr = withSsrCache(nextApp, {
    context: (req) => readVisitor(req.headers.cookie),
    pages: settings.caching === 'pages' ? pages : [],
    enabled: settings.caching !== 'off',
    store: settings.store,
    profile: settings.profile,
  });

  // Express is here for the shop's forms. Without them, `createServer(ssr)` would do.
  const app = express();
  app.use('/_cache', inspector(ssr.cache, { authorize: isFromThisMachine }));
  app.use(shopRoutes(ssr.cache));
  app.use(ssr);
  listen(app, settings);
}

void main();
