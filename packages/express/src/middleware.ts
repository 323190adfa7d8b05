import type { IncomingMessage, ServerResponse } from 'node:http';
import type * as core from '#core';
import { createPageCache } from '#core/adapter';
import type { RequestHandler, Request } from 'express';

/** Core's options, with Express's `Request` as the `req` of `context`, `key` and `tags`. */
export type SsrCacheConfig = core.SsrCacheConfig<Request>;
export type PageRule = core.PageRule<Request>;

export interface SsrCacheMiddleware extends RequestHandler {
  cache: core.Cache;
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
