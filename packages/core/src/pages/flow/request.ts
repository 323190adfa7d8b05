import type { IncomingMessage, ServerResponse } from 'node:http';
import type { LRUCache } from 'lru-cache';
import type { Engine } from '../../cache/engine';
import { arrivalOf, endRequest, noteArrival, type Arrival } from '../../request/arrival';
import type { Dependencies } from '../../request/dependencies';
import { runInScope, type RequestScope } from '../../request/scope';
import type { Meter } from '../../telemetry/meter';
import { processWide } from '../../util/process-wide';
import type { PageAdapter, RequestTraits } from '../config/adapter';
import type { PageSettings } from '../config/settings';
import { NO_NONCES } from '../http/nonces';
import { pathOf, type RequestHead } from '../http/target';
import { serverOf } from '../node/background-request';
import { hasAssignedQuery, watchFields } from '../node/field-watch';
import { watchHeadersOf } from '../node/header-views';
import { quietly, watchOf, type RequestWatch } from '../node/request-watch';
import { assigningQuery, watchServer } from '../node/server-watch';
import { emitInScope } from '../node/events';
import { originalUrlOf } from '../node/request';
import { onClose } from '../node/tap';
import type { SessionWatch } from '../node/session';
import type { RequestFacts } from '../policy/cacheability';
import { findRule, type RuleMatch } from '../policy/paths';
import type { PageKey } from '../storage/page-key';
import type { PageStore } from '../storage/page-store';
import type { RecentKeys } from '../storage/recent-keys';
import type { CaptureBudget } from '../node/body-buffer';
import type { EntryMeta } from '../../cache/entry';

/** The parts of one middleware. */
export interface Middleware {
  settings: PageSettings;
  engine: Engine;
  store: PageStore;
  /** The keys whose last answer could not be stored, or not in time. Their requests do not queue. */
  unstorable: RecentKeys;
  /** By a page's base key: the input by which its last render was one visitor's. */
  identities: LRUCache<string, string>;
  /** The keys of the variants that are stored when they are asked for again. */
  seenOnce: LRUCache<string, true>;
  captureBudget: CaptureBudget;
  /** The keys of the pages that are being rendered in the background. */
  refreshing: Set<string>;
  /** Takes a refresh when the request that started it came through no `http.Server`. */
  dispatch(req: IncomingMessage, res: ServerResponse, model: IncomingMessage): unknown;
}

/** One request on its way through a middleware. The two types below are the same object, later. */
export interface CacheRequest {
  middleware: Middleware;
  req: IncomingMessage;
  res: ServerResponse;
  /** Runs the app. */
  next(): unknown;
  scope: RequestScope;
  /** The page's. They are gathered from the request's arrival on. */
  dependencies: Dependencies;
  traits: RequestTraits | undefined;
  route: (RuleMatch & { meter: Meter }) | undefined;
  arrival: Arrival;
  /** Whether it has waited since it arrived, and so may hold data that is out of date. */
  hasWaited: boolean;
  /** A background refresh has no visitor, and is not counted. */
  isRefresh: boolean;
  /** The time of the visitor's last write, or 0. */
  wroteAt: number;
  /** That of their last write that was sent to this path, came from it or led to it. */
  wroteHereAt: number;
  /** Whether its credentials matter only if the page reads them. */
  isSharedByInputs: boolean;
  /** Says what the app has done to the session. Present once the app is about to run. */
  session: SessionWatch | undefined;
  /** Present under a rule whose pages are keyed on what the app reads. */
  watch: RequestWatch | undefined;
  head: RequestHead | undefined;
  key: PageKey | undefined;
  /** The client's URL without its ignored parameters. */
  url: string;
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

/** The requests that the cache has sent itself. */
export const refreshes = processWide('refreshes', () => new WeakSet<IncomingMessage>());
/** Where there are any, a request that matches none here may yet meet one further in. */
export const rulesInProcess = processWide('rules', () => ({ exist: false }));
/** What the innermost middleware so far has made of a request. */
const passedOn = processWide('passed-on', () => new WeakMap<IncomingMessage, CacheRequest>());

export function isRuled(request: CacheRequest): request is RuledRequest {
  return request.route !== undefined;
}

export function hasIgnoredQuery({ key }: KeyedRequest): boolean {
  return key.hasIgnoredQuery;
}

/** All that policy may know of a request. */
export function factsOf({ middleware, route, head, nonces }: KeyedRequest): RequestFacts {
  return { settings: middleware.settings, rule: route.rule, head, nonces };
}

function routeOf(middleware: Middleware, req: IncomingMessage): CacheRequest['route'] {
  const { engine, settings } = middleware;
  const url = originalUrlOf(req);
  // Routers disagree on where the path of a URL with a fragment ends.
  if (!engine.enabled || url.includes('#')) return undefined;
  const match = findRule(settings, pathOf(url), pathOf(req.url ?? ''));
  if (!match) return undefined;
  const { rule, params, path, isAmbiguous } = match;
  return { rule, params, path, isAmbiguous, meter: engine.reporter.meter('page', rule.name) };
}

function watchInputs(
  req: IncomingMessage,
  dependencies: Dependencies,
  adapter: PageAdapter,
): RequestWatch | undefined {
  if (req.method !== 'GET' && req.method !== 'HEAD') return undefined;
  const server = adapter.coversEarlierReads ? undefined : serverOf(req);
  // An HTTP/2 server announces no request, so it is first seen here, after earlier middleware ran.
  if (server && !watchOf(req) && watchServer(server)) dependencies.refuse({ code: 'unwatched' });
  if (server && hasAssignedQuery(req)) assigningQuery.add(server);
  const watch = watchHeadersOf(req);
  watchFields(req, watch);
  return watch;
}

/** Whether the page is the business of the middleware that has passed the request on. */
function isTaken(outer: CacheRequest, middleware: Middleware): boolean {
  // Behind one that is capturing the page, all that is rendered must reach that one.
  if (outer.scope.isCaptured) return true;
  return isRuled(outer) && outer.middleware === middleware;
}

export function createRequest(
  middleware: Middleware,
  req: IncomingMessage,
  res: ServerResponse,
  next: () => unknown,
): CacheRequest {
  const { engine, settings } = middleware;
  const outer = passedOn.get(req);
  const match = outer && isTaken(outer, middleware) ? undefined : routeOf(middleware, req);
  const { adapter } = settings;
  const traits = adapter.describe && quietly(() => adapter.describe?.(req));
  const route = traits?.unruled ? undefined : match;
  const arrival = arrivalOf(req) ?? noteArrival(req, originalUrlOf(req));
  const { dependencies } = arrival;
  const isWatched = route && engine.settings.cachesPages && !route.rule.trustKey;
  const watch = isWatched ? watchInputs(req, dependencies, adapter) : undefined;
  const isCaptured = outer?.scope.isCaptured;
  const mayBecomePage = isCaptured || (!route && rulesInProcess.exist);
  const isRefresh = refreshes.has(req);
  return {
    middleware,
    req,
    res,
    next,
    scope: {
      engine,
      context: settings.context ? undefined : outer?.scope.context,
      sequence: outer?.scope.sequence ?? arrival.sequence,
      arrivedAt: arrival.time,
      profiled:
        engine.settings.profile > 0
          ? { response: new WeakRef(res), isRuled: Boolean(route ?? outer?.route) }
          : outer?.scope.profiled,
      dependencies: mayBecomePage ? dependencies : undefined,
      isCaptured,
      bypassComponents: traits?.bypassComponents ?? outer?.scope.bypassComponents,
      budget: outer?.scope.budget ?? {},
      life: arrival,
      purges: outer?.scope.purges,
      wantsFresh: isRefresh || outer?.scope.wantsFresh,
      hasWritten: outer?.scope.hasWritten,
    },
    dependencies,
    traits,
    route,
    arrival,
    hasWaited: false,
    isRefresh,
    wroteAt: 0,
    wroteHereAt: 0,
    isSharedByInputs: false,
    session: undefined,
    watch,
    head: undefined,
    key: undefined,
    url: '',
    nonces: NO_NONCES,
    answer: undefined,
  };
}

/** Hands the request to the app, inside its scope. */
export function runApp(request: CacheRequest): unknown {
  const { req, res } = request;
  if (!passedOn.has(req)) {
    for (const emitter of [req, res]) emitInScope(emitter, () => passedOn.get(req)?.scope);
    onClose(res, () => endRequest(req));
  }
  passedOn.set(req, request);
  return runInScope(request.scope, request.next);
}
