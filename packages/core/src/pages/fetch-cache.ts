// The page cache for a server that turns a Fetch `Request` into a `Response`. Middleware there acts
// both before and after `next()`, so the cache has two halves.
import type { Cache } from '../cache/create-cache';
import { watchArrivals } from '../request/arrival';
import { runSteps } from '../util/steps';
import type { PageAdapter } from './adapter';
import type { MetricsOptions, SsrCacheConfig } from './config/options';
import { resolvePageSettings } from './config/settings';
import type { FetchExtras } from './fetch/arguments';
import type { Reenter } from './fetch/background-request';
import { FetchExchange, type Beginning } from './fetch/exchange';
import type { Gate } from './fetch/gate';
import { Visit, visitOf, type Answer } from './fetch/visit';
import { watchCopies } from './fetch/watch';
import { createMiddleware } from './flow/middleware';
import { serve } from './flow/serve';
import { pathOf } from './http/target';
import { answerMetrics, mayAskForMetrics } from './node/metrics-endpoint';
import { findRule } from './policy/paths';
import { refusingOpenDocuments } from './policy/whole-document';

/** The options of a server that is built on `Request` and `Response`. */
export type FetchOptions<Subject, Given, Further = readonly unknown[]> = SsrCacheConfig<
  Subject,
  Given,
  FetchExtras<Further>
>;

export interface FetchCache {
  cache: Cache;
  /**
   * The outer half. `run` runs all middleware, whose reads it watches and whose last word it sees.
   * `further` holds the handler's other arguments. With `isFirst` no middleware is before the gate.
   */
  watch(
    request: Request,
    further: readonly unknown[],
    run: () => Answer,
    isFirst?: boolean,
  ): Answer;
  /** The gate, after authentication. It serves metrics or a stored page, or else runs the app. */
  gate(gate: Gate): Answer;
  /** Both halves in one, where no middleware runs before the cache. */
  handle(gate: Gate, further: readonly unknown[]): Answer;
}

function isRead({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD';
}

function asksForMetrics({ request, url, link }: Visit, metrics: MetricsOptions): boolean {
  return pathOf(url) === metrics.path && isRead(request) && mayAskForMetrics(link?.req, metrics);
}

/** A background refresh enters through Node's server. Where there is none it goes to `reenter`. */
export function createFetchCache<Subject, Given>(
  config: FetchOptions<Subject, Given>,
  reenter: Reenter,
  frameworkAdapter: PageAdapter = {},
): FetchCache {
  const resolved = resolvePageSettings(config as SsrCacheConfig, frameworkAdapter);
  // The app is given the very request that is watched, so no other `Headers` need be.
  const adapter = { ...refusingOpenDocuments(resolved.adapter), usesFetch: false };
  const settings = { ...resolved, adapter };
  const { metrics, cache } = settings;
  const middleware = createMiddleware(settings);
  watchArrivals();
  if (middleware.watchesReads) watchCopies();

  async function serveMetrics({ headers }: Visit, options: MetricsOptions): Promise<Response> {
    const answer = await answerMetrics(middleware.engine, headers.authorization, options);
    return new Response(answer.body, answer);
  }

  function answer(visit: Visit, gate: Gate, beginning: Beginning): Answer {
    if (metrics && asksForMetrics(visit, metrics)) return serveMetrics(visit, metrics);
    const exchange = new FetchExchange(visit, gate, beginning, reenter);
    return runSteps(exchange.answer(serve(middleware, exchange))) as Answer;
  }

  function pass(gate: Gate, further: readonly unknown[], beginning: Beginning): Answer {
    const known = visitOf(gate.request);
    if (known) return answer(known, gate, 'earlier');
    const visit = new Visit(gate.request, further);
    return visit.run(() => answer(visit, gate, beginning));
  }

  function isWatched({ request, url }: Visit): boolean {
    if (!middleware.watchesReads || !isRead(request)) return false;
    const path = pathOf(url);
    return findRule(settings, path, path)?.rule.trustKey === false;
  }

  return {
    cache,
    watch(request, further, run, isFirst) {
      const known = visitOf(request);
      const visit = known ?? new Visit(request, further);
      if (!isFirst && isWatched(visit)) {
        visit.watchReads();
        visit.watch?.extendTo(visit.link);
      }
      return known ? run() : visit.run(run);
    },
    gate: (gate) => pass(gate, [], 'late'),
    handle: (gate, further) => pass(gate, further, 'here'),
  };
}
