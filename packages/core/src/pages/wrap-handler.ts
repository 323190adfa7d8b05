import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Cache } from '../cache/create-cache';
import { setupError } from '../util/errors';
import type { PageAdapter } from './adapter';
import type { SsrCacheConfig } from './config/options';
import { createPageCache } from './page-cache';

/** A request handler with the cache in front of it. It gives what the handler gives, if that runs. */
export interface CachedHandler<Req = IncomingMessage, Res = ServerResponse> {
  (req: Req, res: Res): unknown;
  cache: Cache;
}

/** `wrapHandler`, for a framework that has more to tell than HTTP does. */
export function wrapWithAdapter<Req extends IncomingMessage, Res extends ServerResponse>(
  handler: (req: Req, res: Res) => unknown,
  config: SsrCacheConfig<Req>,
  adapter: PageAdapter,
): CachedHandler<Req, Res> {
  if (typeof handler !== 'function') {
    throw setupError('handler', 'must be a function of (req, res), as createServer takes.');
  }
  const wrapped = (req: Req, res: Res): unknown => pages.handle(req, res, () => handler(req, res));
  const pages = createPageCache(config, (req, res) => wrapped(req as Req, res as Res), adapter);
  return Object.assign(wrapped, { cache: pages.cache });
}

/**
 * Puts the page cache, the request context and `/metrics` in front of a `node:http` handler.
 *
 * @example
 * createServer(wrapHandler(handler, { pages: [{ path: '/', ttl: '1m' }] })).listen(3000);
 */
export function wrapHandler<
  Req extends IncomingMessage = IncomingMessage,
  Res extends ServerResponse = ServerResponse,
>(
  handler: (req: Req, res: Res) => unknown,
  config: SsrCacheConfig<Req> = {},
): CachedHandler<Req, Res> {
  return wrapWithAdapter(handler, config, {});
}
