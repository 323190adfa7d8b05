import type { Cache } from '#core';
import { createPageCache, isThenable, watchParsed, type PageCache } from '#core/adapter';
import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';
import type { SsrCacheConfig } from './config';
import { FastifyFrame } from './frame';
import { contextOf, OWN, requestPrototypeOf } from './internals';

declare module 'fastify' {
  interface FastifyInstance {
    /** The cache of the `ssrCache` plugin. */
    ssrCache: Cache;
  }
}

/** What the handler gives or throws is Fastify's to deal with, so it goes round the page cache. */
function serve(
  pages: PageCache,
  request: FastifyRequest,
  reply: FastifyReply,
  handler: () => unknown,
): unknown {
  let result: unknown;
  const run = (): void => {
    try {
      result = handler();
    } catch (error) {
      result = Promise.reject(error);
    }
  };
  const waiting = pages.handle(request.raw, reply.raw, run, new FastifyFrame(request, reply));
  if (!isThenable(waiting)) return result;
  // A handler that returns nothing sends later. A promise of nothing would make Fastify send now.
  return waiting.then(() => (result === undefined ? reply : result));
}

async function register(app: FastifyInstance, config: SsrCacheConfig): Promise<void> {
  const pages = createPageCache(config, (req, res) => app.routing(req, res));
  app.decorate('ssrCache', pages.cache);
  app.decorateRequest(OWN, undefined);
  // Any sooner, `@fastify/cookie` could not add its field.
  app.addHook('onReady', async () => watchParsed(requestPrototypeOf(app)));
  if (!config.cache) app.addHook('onClose', () => pages.cache.close());

  // The handler is the one place that comes after every hook, a route's own guard included.
  app.addHook('onRoute', (route) => {
    const { handler } = route;
    route.config = Object.assign({}, route.config, { [OWN]: route });
    route.handler = function (request, reply) {
      return serve(pages, request, reply, () => handler.call(this, request, reply));
    };
  });

  // Other handlers get no hits, but they do get the request context, and `/metrics` needs no route.
  app.addHook('preHandler', (request, reply, done) => {
    if (OWN in (contextOf(request) ?? request.routeOptions).config) return done();
    const frame = new FastifyFrame(request, reply);
    const waiting = pages.handle(request.raw, reply.raw, () => done(), frame);
    if (isThenable(waiting)) waiting.then(undefined, done);
  });
}

/**
 * A plugin that caches pages, gives cached components their cache and the request context, and serves
 * `/metrics`. A hit skips only the route's handler: every hook before that runs.
 *
 * @example
 * await app.register(ssrCache, { pages: [{ path: '/products/:id', ttl: '1m' }] });
 */
export const ssrCache: FastifyPluginAsync<SsrCacheConfig> = Object.assign(register, {
  // As `fastify-plugin` would: the hooks are for the app that registers it, not for a child.
  [Symbol.for('skip-override')]: true,
  [Symbol.for('plugin-meta')]: { name: 'ssr-cache', fastify: '5.x' },
});
