import type { Cache } from '#core';
import {
  createFetchCache,
  createReactRouterAdapter,
  routerContext,
  setupError,
  type ReasonCode,
} from '#core/adapter';
import type { ServerBuild } from 'react-router' with { 'resolution-mode': 'import' };
import type { MiddlewareArgs, SsrCacheConfig } from './config';
import { chainOf, type Chain } from './routes';

export type Middleware = (args: MiddlewareArgs, next: () => Promise<Response>) => Promise<Response>;

export interface SsrCacheMiddleware extends Middleware {
  /** Goes first in the root's `middleware`, if anything comes before the cache there. */
  watch: Middleware;
  cache: Cache;
}

/** What is known of a request that has met `ssr` or `ssr.watch`. */
interface Passage {
  /** How many times it has met `ssr`. */
  gates: number;
  hasLoadContext: boolean;
}

/** Version 7 without the flag shows `/a.data` as `/a`, and gives loaders a copy of the request. */
function hidesRequests({ future }: ServerBuild, { url }: Partial<MiddlewareArgs>): boolean {
  const flags: Record<string, unknown> = { ...future };
  return url === undefined || ('v8_middleware' in flags && !flags.v8_passThroughRequests);
}

/**
 * Route middleware that caches pages, gives cached components their cache and the request context, and
 * serves `/metrics`. List it last in the root's `middleware`, and in that of any nested route.
 *
 * @example
 * export const middleware = [ssr.watch, session, ssr];
 */
export function ssrCache(config: SsrCacheConfig): SsrCacheMiddleware {
  if (typeof config?.build !== 'function') {
    throw setupError('build', `must be () => import('virtual:react-router/server-build').`);
  }
  const { build, ...options } = config;
  const adapter = { ...createReactRouterAdapter(), frameworkName: 'route middleware' };
  const reenter = async (request: Request): Promise<Response> => {
    const { createRequestHandler } = await import('react-router');
    return createRequestHandler(await build(), process.env.NODE_ENV)(request);
  };
  const pages = createFetchCache(options, reenter, adapter);
  let built: ServerBuild | undefined;
  const passages = new WeakMap<Request, Passage>();

  function passageOf({ request, context }: MiddlewareArgs): Passage {
    const passage = passages.get(request) ?? {
      gates: 0,
      hasLoadContext: routerContext.hasLoadContext(context),
    };
    passages.set(request, passage);
    return passage;
  }

  function whyBypass(chain: Chain, passage: Passage): ReasonCode | undefined {
    const first = chain[0]?.[0];
    if (!chain.at(-1)?.includes(ssr)) return 'route-middleware';
    if (first !== ssr && first !== watch) return 'unwatched';
    return passage.hasLoadContext ? 'load-context' : undefined;
  }

  async function gate(args: MiddlewareArgs, next: () => Promise<Response>): Promise<Response> {
    const { request } = args;
    const passage = passageOf(args);
    const loaded = built ?? (await build());
    // Only the dev server has a new build after each change.
    if (!loaded.assets.hmr) built = loaded;
    const chain = await chainOf(loaded, (args.url ?? new URL(request.url)).pathname);
    // A hit here would skip the middleware between this `ssr` and the last.
    passage.gates += 1;
    const listed = chain.flat();
    if (passage.gates < listed.filter((each) => each === ssr).length) return next();
    return pages.gate({
      request,
      subject: args,
      argumentsFor: (params) => ({ request, params }),
      next,
      isFirst: listed.every((each) => each === ssr || each === watch),
      session: () => routerContext.sessionIn(args.context),
      values: () => routerContext.valuesIn(args.context),
      watchValues: (onRead) => routerContext.watchValues(args.context, onRead),
      bypass: hidesRequests(loaded, args) ? 'router-flag' : whyBypass(chain, passage),
    });
  }

  const watch: Middleware = async (args, next) => {
    passageOf(args);
    return pages.watch(args.request, [], next);
  };
  const ssr: Middleware = (args, next) => watch(args, () => gate(args, next));
  return Object.assign(ssr, { watch, cache: pages.cache });
}
