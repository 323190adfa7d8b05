import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Cache } from '#core';
import { createPageCache } from '#core/adapter';
import type { RequestHandler } from 'express';
import type { SsrCacheConfig } from './config';

export interface SsrCacheMiddleware extends RequestHandler {
  cache: Cache;
}

interface MountedApp {
  (req: IncomingMessage, res: ServerResponse): void;
  parent?: MountedApp;
}

function dispatchToRootApp(
  req: IncomingMessage,
  res: ServerResponse,
  model: IncomingMessage,
): void {
  let { app } = model as IncomingMessage & { app: MountedApp };
  while (app.parent) app = app.parent;
  app(req, res);
}

/**
 * Middleware that caches pages, gives cached components their cache and the request context, and
 * serves `/metrics`. Mount it after authentication: a hit skips all that is mounted behind it.
 *
 * @example
 * app.use(auth, ssrCache({ pages: [{ path: '/products/:id', ttl: '1m' }] }));
 */
export function ssrCache(config: SsrCacheConfig = {}): SsrCacheMiddleware {
  const { cache, handle } = createPageCache(config, dispatchToRootApp);
  const middleware: RequestHandler = function ssrCache(req, res, next) {
    const result = handle(req, res, next);
    // Express 4 would leave a rejection unhandled.
    (result as Promise<unknown> | undefined)?.then?.(undefined, next);
  };
  return Object.assign(middleware, { cache });
}
