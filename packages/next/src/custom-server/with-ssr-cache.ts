import type { IncomingMessage, ServerResponse } from 'node:http';
import type { CachedHandler, SsrCacheConfig } from '#core';
import { currentScope, onHead, wrapWithAdapter } from '#core/adapter';
import type { Routing } from '../build/routing';
import { setCache } from '../current-cache';
import { metaOf } from '../internals';
import { rawPathOf } from '../pages/address';
import { watchUnits } from '../pages/miss-reads';
import { refuseIfMadePrivate } from '../pages/response-watch';
import { createCustomServerAdapter } from './adapter';
import { readApp, type NextApp } from './app';

function watchMiddleware(req: IncomingMessage, res: ServerResponse, routing: Routing): void {
  const { dependencies: page, request } = currentScope() ?? {};
  if (!page || !request?.capturedFor || !routing.of(rawPathOf(req)).hasMiddleware) return;
  // What middleware answers or redirects itself may be meant for one visitor.
  onHead(res, () => {
    const reachedPage = Boolean(metaOf(req)?.invokePath);
    if (!reachedPage || res.hasHeader('location')) page.refuse({ code: 'next-middleware' });
  });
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
  const { site, routing, servesMetrics } = readApp(app);
  const handleInNext = app.getRequestHandler();
  const handler = wrapWithAdapter<Req, ServerResponse>(
    (req, res) => {
      refuseIfMadePrivate(res);
      watchMiddleware(req, res, routing);
      return handleInNext(req, res);
    },
    // The default endpoint must not stand in front of the app's own route.
    servesMetrics ? { ...config, metrics: config.metrics ?? false } : config,
    createCustomServerAdapter(site, routing),
  );
  if (!site.isDev) watchUnits();
  setCache('server', { cache: handler.cache, metrics: config.metrics });
  return handler;
}
