import type { IncomingMessage, ServerResponse } from 'node:http';
import type { CachedHandler, SsrCacheConfig } from '#core';
import { currentScope, wrapWithAdapter } from '#core/adapter';
import { readSite, type NextApp, type Site } from './build/site';
import { metricsTokenOf, setServerCache } from './current-cache';
import { createPageAdapter } from './pages/adapter';
import { pagePathOf, rawPathOf, routingOf } from './pages/address';
import { watchUnits } from './pages/miss-reads';
import { watchCacheControl, watchMiddleware } from './pages/response-watch';

function watchIfCaptured(req: IncomingMessage, res: ServerResponse, site: Site): void {
  const { dependencies: page, isCaptured, ignoresCacheControl } = currentScope() ?? {};
  if (!page || !isCaptured) return;
  const rawPath = rawPathOf(req);
  const { hasMiddleware } = routingOf(rawPath, pagePathOf(rawPath, site) ?? rawPath, site);
  if (!ignoresCacheControl) watchCacheControl(res, () => page.refuse({ code: 'private' }));
  if (hasMiddleware) watchMiddleware(req, res, () => page.refuse({ code: 'next-middleware' }));
}

/**
 * Puts the page cache, the request context and `/metrics` in front of a prepared Next app.
 * The result is a `node:http` handler, and can be the last middleware of an Express app.
 *
 * @example
 * const app = next({ dev });
 * await app.prepare();
 * createServer(withSsrCache(app, { pages: [{ path: '/', ttl: '1m' }] })).listen(3000);
 */
export function withSsrCache<Req extends IncomingMessage = IncomingMessage>(
  app: NextApp,
  config: SsrCacheConfig<Req> = {},
): CachedHandler<Req> {
  const site = readSite(app);
  const handleInNext = app.getRequestHandler();
  const handler = wrapWithAdapter<Req, ServerResponse>(
    (req, res) => {
      watchIfCaptured(req, res, site);
      return handleInNext(req, res);
    },
    // The default endpoint must not stand in front of the app's own route.
    site.servesMetrics ? { ...config, metrics: config.metrics ?? false } : config,
    createPageAdapter(site),
  );
  if (!site.isDev) watchUnits();
  setServerCache({ cache: handler.cache, metricsToken: metricsTokenOf(config) });
  return handler;
}
