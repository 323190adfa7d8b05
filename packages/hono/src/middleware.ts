import type { Cache } from '#core';
import { createFetchCache, isResponse, isThenable, setupError, type Gate } from '#core/adapter';
import type { Context, Env, MiddlewareHandler, Next } from 'hono' with {
  'resolution-mode': 'import',
};
import type { HonoPageRequest, SsrCacheConfig } from './config';
import { watchSetHeaders, watchValues } from './context-watch';

export type SsrCacheMiddleware<E extends Env = Env> = MiddlewareHandler<E> & { cache: Cache };

type Fetch = (request: Request, ...further: unknown[]) => Response | Promise<Response>;

function gateOf<E extends Env>(c: Context<E>, next: Next, isFirst: boolean): Gate {
  return {
    request: c.req.raw,
    subject: c,
    argumentsFor: (params): HonoPageRequest<E> => ({ c, params }),
    // To read `c.res` now would make Hono merge these headers into whatever the handler returns.
    earlier: isFirst ? undefined : () => c.newResponse(null),
    isFirst,
    // `secureHeaders` writes its policy after `next()`, and keeps the nonce here until then.
    nonce: c.get('secureHeadersNonce' as never),
    session: () => c.get('session' as never),
    watchHeaders: (onSet) => watchSetHeaders(c, onSet),
    values: () => Object.entries(c.var),
    watchValues: (onRead) => watchValues(c, onRead),
    hasAnswered: () => c.finalized,
    // Hono itself objects to a handler that gives no response.
    response: () => (c.finalized ? c.res : undefined),
    next,
  };
}

function respond<E extends Env>(c: Context<E>, response: unknown): void {
  if (!isResponse(response) || (c.finalized && response === c.res)) return;
  // Otherwise Hono copies the old response's headers over the new one's.
  c.res = undefined;
  c.res = response;
}

/**
 * Middleware that caches pages, gives cached components their cache and the request context, and
 * serves `/metrics`. Mount it after authentication: a hit skips all that is mounted behind it, a
 * route's own guard included.
 *
 * @example
 * app.use(auth, ssrCache({ app, pages: [{ path: '/products/:id', ttl: '1m' }] }));
 */
export function ssrCache<E extends Env = Env>(config: SsrCacheConfig<E>): SsrCacheMiddleware<E> {
  if (typeof config?.app?.fetch !== 'function') {
    throw setupError('app', 'must be the Hono app that is served, as in ssrCache({ app, pages }).');
  }
  const { app, ...options } = config;
  const served = app as { fetch: Fetch };
  const { fetch } = served;
  const pages = createFetchCache(options, (request, further) => served.fetch(request, ...further));
  const isFirst = (): boolean => {
    const first = app.routes[0];
    return first?.handler === middleware && first.path === '/*' && first.method === 'ALL';
  };
  served.fetch = (request, ...further) =>
    pages.watch(request, further, () => fetch(request, ...further), isFirst());

  // Hono awaits what it is given, so a hit is spared a promise.
  const middleware = function ssrCache(c, next) {
    const answer = pages.gate(gateOf(c, next, isFirst()));
    return isThenable(answer) ? answer.then((last) => respond(c, last)) : respond(c, answer);
  } as MiddlewareHandler<E>;
  return Object.assign(middleware, { cache: pages.cache });
}
