import type { EntryMeta } from '../../cache/entry';
import { digest } from '../../keys/key-of';
import type { Dependencies } from '../../request/dependencies';
import type { Scope } from '../../request/scope';
import type { RequestState } from '../../request/state';
import type { Meter } from '../../telemetry/meter';
import type { Reason } from '../../telemetry/reasons';
import { idleNow } from '../../util/idle-time';
import { processWide } from '../../util/process-wide';
import type { RequestTraits } from '../adapter';
import type { Exchange, SessionChange } from '../exchange';
import { NO_NONCES } from '../http/nonces';
import { pathOf, type RequestHead } from '../http/target';
import type { Member } from '../personal/members';
import type { RequestFacts } from '../policy/cacheability';
import { findRule, type RuleMatch } from '../policy/paths';
import type { PageKey } from '../storage/page-key';
import { quietly } from '../watch/request-watch';
import { rulesInProcess, type Middleware } from './middleware';

/**
 * - `refresh`: the cache has sent it itself. It has no visitor, and is not counted.
 * - `comparison`: a visit that could be a hit, and is rendered to check the page.
 */
export type Purpose = 'visit' | 'refresh' | 'comparison';

/** One request on its way through a middleware. The two types below are the same object, later. */
export interface CacheRequest {
  middleware: Middleware;
  exchange: Exchange;
  purpose: Purpose;
  state: RequestState;
  scope: Scope & { sequence: number };
  /** The page's. They are gathered from the request's arrival on. */
  dependencies: Dependencies;
  traits: RequestTraits | undefined;
  route: (RuleMatch & { meter: Meter }) | undefined;
  /** Whether it has waited since it arrived, and so may hold data that is out of date. */
  hasWaited: boolean;
  /** The time of the visitor's last write, or 0. */
  wroteAt: number;
  /** That of their last write that was sent to this path, came from it or led to it. */
  wroteHereAt: number;
  /** That write's id, if all its purges were made before its answer. */
  writeId: string | undefined;
  /** Whether its credentials matter only if the page reads them. */
  isSharedByInputs: boolean;
  /** Says what the app has done to the session. Present once the app is about to run. */
  sessionChange: (() => SessionChange) | undefined;
  /** Whether its page is keyed on what the app reads. */
  isWatched: boolean;
  head: RequestHead | undefined;
  key: PageKey | undefined;
  /** Set if its page is one that members share. */
  member: Member | undefined;
  /** Why its URL keeps missing, if it does. */
  whyAgain: Reason | undefined;
  /** The CSP nonces that earlier middleware set. */
  nonces: readonly string[];
  /** What the answer depends on, once all of that is known. Only kept for a `tagHeader`. */
  answer: Pick<EntryMeta, 'tags' | 'sequence' | 'expiresAt'> | undefined;
}

export interface RuledRequest extends CacheRequest {
  route: NonNullable<CacheRequest['route']>;
}

/** A request that the page cache may answer. */
export interface KeyedRequest extends RuledRequest {
  head: RequestHead;
  key: PageKey;
}

/** What the innermost middleware so far has made of a request. */
const PASSED_ON = processWide('passed-on', () => Symbol('ssr-cache.passed-on'));
// A field, because an entry in a `WeakMap` keeps each request from dying young.
type Passed = RequestState & Record<symbol, CacheRequest | undefined>;

export function isRuled(request: CacheRequest): request is RuledRequest {
  return request.route !== undefined;
}

export function hasIgnoredQuery({ key }: KeyedRequest): boolean {
  return key.hasIgnoredQuery;
}

/** All that policy may know of a request. */
export function factsOf({ middleware, route, head, nonces, key }: KeyedRequest): RequestFacts {
  const isVerified = key.credentials !== undefined;
  return { settings: middleware.settings, rule: route.rule, head, nonces, isVerified };
}

function routeOf(middleware: Middleware, { url, localUrl }: Exchange): CacheRequest['route'] {
  const { engine, settings } = middleware;
  // Routers disagree on where the path of a URL with a fragment ends.
  if (!engine.enabled || url.includes('#')) return undefined;
  const match = findRule(settings, pathOf(url), pathOf(localUrl));
  if (!match) return undefined;
  const { rule, matched, path, isAmbiguous } = match;
  return { rule, matched, path, isAmbiguous, meter: engine.reporter.meter('page', rule.name) };
}

/** Whether the page is the business of the middleware that has passed the request on. */
function isTaken(outer: CacheRequest, middleware: Middleware): boolean {
  // Behind one that is capturing the page, all that is rendered must reach that one.
  if (outer.state.capturedFor) return true;
  return isRuled(outer) && outer.middleware === middleware;
}

function visitorOf({ headers: { cookie, authorization } }: Exchange): string | undefined {
  return (cookie ?? authorization) && digest(`${cookie}\n${authorization}`);
}

export function createRequest(middleware: Middleware, exchange: Exchange): CacheRequest {
  const { engine, settings } = middleware;
  const { state, method, isRepeat } = exchange;
  const outer = (state as Passed)[PASSED_ON];
  const match = outer && isTaken(outer, middleware) ? undefined : routeOf(middleware, exchange);
  const { describe } = settings.adapter;
  const traits = describe && quietly(() => describe(exchange.readHead()));
  const route = traits?.unruled ? undefined : match;
  const { dependencies } = state;
  const mayBePage = engine.settings.cachesPages && (method === 'GET' || method === 'HEAD');
  const mayBecomePage = state.capturedFor || (!route && rulesInProcess.exist);
  if (engine.settings.dryRun) state.visitor ??= visitorOf(exchange);
  if (engine.settings.profile > 0) {
    state.profiled = {
      isRuled: Boolean(route ?? outer?.route),
      idleMs: idleNow(),
    };
  }
  return {
    middleware,
    exchange,
    purpose: isRepeat ? 'refresh' : 'visit',
    state,
    scope: {
      request: state,
      engine,
      context: settings.context ? undefined : outer?.scope.context,
      sequence: outer?.scope.sequence ?? state.sequence,
      dependencies: mayBecomePage ? dependencies : undefined,
      bypass: traits?.bypassAll ?? outer?.scope.bypass,
      wantsFresh: isRepeat || state.hasWritten,
    },
    dependencies,
    traits,
    route,
    hasWaited: false,
    wroteAt: 0,
    wroteHereAt: 0,
    writeId: undefined,
    isSharedByInputs: false,
    sessionChange: undefined,
    isWatched: mayBePage && route !== undefined && !route.rule.trustKey,
    head: undefined,
    key: undefined,
    member: undefined,
    whyAgain: undefined,
    nonces: NO_NONCES,
    answer: undefined,
  };
}

/** Nothing that is read from now on can matter. */
export function stopWatching(request: CacheRequest): void {
  const { watch } = request.exchange;
  if (watch) watch.isOn = false;
  request.isWatched = false;
}

/** Hands the request to the app, inside its scope. */
export function runApp(request: CacheRequest): unknown {
  (request.state as Passed)[PASSED_ON] = request;
  return request.exchange.forward(request.scope);
}
