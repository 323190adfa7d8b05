import type { Cache, Store } from '@ssr-cache/core';
import { inspector, ssrCache } from '@ssr-cache/express';
import express, { type Express } from 'express';
import { shopRoutes } from '../shop/routes';
import { readVisitor } from '../shop/session';
import { isFromThisMachine, type Caching } from '../shop/settings';
import { ownValuesOf, visitorKey } from '../shop/visitor';
import { readBuild, type Build } from './build';
import { pageRoutes } from './page-routes';

export interface ShopOptions {
  /** Default: `'pages'`, which includes components. */
  caching?: Caching;
  dryRun?: boolean;
  /** Share of renders that the profiler samples. */
  profile?: number;
  store?: Store;
  /** A CDN in front of this shop, to fetch fragments through. Default: the shop itself. */
  fragmentOrigin?: string;
  build?: Build;
}

export function createShop(options: ShopOptions = {}): { app: Express; cache: Cache } {
  const {
    caching = 'pages',
    dryRun,
    profile,
    store,
    fragmentOrigin,
    build = readBuild(),
  } = options;

  // The pages say `no-store` to keep out of the browser's history. That is not meant for us.
  const perVisitor = { key: visitorKey, personal: ownValuesOf, ignoreCacheControl: true };
  const pages = [
    { path: '/', ttl: '1m', staleWhileRevalidate: '10m', ...perVisitor },
    { path: '/products/:id', ttl: '5m', staleWhileRevalidate: '1h', ...perVisitor },
    // With no `ttl`, the response's own Cache-Control decides, as it would in a CDN.
    { path: '/fragments/products/:id' },
  ];
  const ssr = ssrCache({
    context: (req) => readVisitor(req.headers.cookie),
    pages: caching === 'pages' ? pages : [],
    enabled: caching !== 'off',
    version: build.version,
    store,
    dryRun,
    profile,
  });

  const app = express();
  app.use('/assets', express.static(build.assetsDirectory, { immutable: true, maxAge: '1y' }));
  app.use(ssr);
  app.use('/_cache', inspector(ssr.cache, { authorize: isFromThisMachine }));
  app.use(shopRoutes());
  app.use(pageRoutes(build, fragmentOrigin));
  return { app, cache: ssr.cache };
}
