import type { Reason } from '../../telemetry/reasons';
import { runSteps, type Steps } from '../../util/steps';
import type { Exchange } from '../exchange';
import { checkMiss } from '../policy/cacheability';
import { wantsOwnRender } from '../policy/freshness';
import { declareTags, loadContext } from './app-functions';
import { bypass } from './bypass';
import { sendTags } from './cdn';
import { determineKey } from './determine-key';
import { DryRun } from './dry-run';
import { sendHit } from './hit';
import { lookUp, lookUpInStore, type Hit } from './look-up';
import type { Middleware } from './middleware';
import { Miss } from './miss';
import { catchUp, noteOwnWrites, watchForWrite } from './own-writes';
import {
  createRequest,
  factsOf,
  isRuled,
  runApp,
  stopWatching,
  type CacheRequest,
  type KeyedRequest,
} from './request';
import { foreseeRefusal } from './foresee';
import { foreseeOwnPage } from './shared-by-inputs';
import { noteRefusal } from './refusals';
import { whyMissedAgain } from './repeating-miss';
import { beginFlight, flightsFor, waitForOthers } from './wait';

function runsAppFunctions({ middleware, route }: CacheRequest): boolean {
  return middleware.settings.context !== undefined || route?.rule.key !== undefined;
}

/** Where none of the app's code runs before a miss, a hit is spared the watch. */
function watchesLate(request: CacheRequest): boolean {
  const { exchange, middleware } = request;
  const isFirst = exchange.isFirst ?? middleware.settings.adapter.coversEarlierReads;
  return isFirst === true && !runsAppFunctions(request);
}

function watchReads({ isWatched, exchange, dependencies }: CacheRequest): void {
  if (isWatched && !exchange.watchReads()) dependencies.refuse({ code: 'unwatched' });
}

/** A share of the hits that are filled in for members is rendered and compared. */
function isSampled({ member, middleware, head }: KeyedRequest): boolean {
  return (
    member !== undefined &&
    head.method === 'GET' &&
    Math.random() < middleware.engine.settings.verify
  );
}

/** The way of a page request: bypass, hit or miss. It gives what the app gives, if that runs. */
export function* serve(middleware: Middleware, exchange: Exchange): Steps<unknown> {
  const incoming = createRequest(middleware, exchange);
  if (!watchesLate(incoming)) watchReads(incoming);
  if (noteOwnWrites(incoming)) yield* catchUp(incoming);
  const contextFault = middleware.settings.context && (yield* loadContext(incoming));
  if (!isRuled(incoming)) {
    watchForWrite(incoming);
    return runApp(incoming);
  }
  sendTags(incoming);

  // Bypass: the cache cannot tell which page this is.
  const request = contextFault ?? (yield* determineKey(incoming));
  if ('code' in request) return bypass(incoming, request);

  // Hit, unless this is a refresh, or `context` or `key` has called `skipCache`.
  const mayHit = request.purpose === 'visit' && !request.dependencies.refusal;
  const hit = mayHit ? lookUp(request) : undefined;
  if (!hit) return yield* serveMiss(request, mayHit);
  if (middleware.engine.settings.dryRun) {
    prepareToRender(request);
    return yield* serveDryRun(request, hit);
  }
  if (!isSampled(request)) return sendHit(request, hit);
  request.purpose = 'comparison';
  request.key.doubt = { code: 'verify' };
  // The page may have changed with a purge that this process has yet to hear of.
  yield* lookUpInStore(request);
  return yield* serveMiss(request, false);
}

function prepareToRender(request: KeyedRequest): void {
  // The app may change the request's headers, and the page must be filed under these.
  request.head.headers = { ...request.head.headers };
  const code = checkMiss(factsOf(request));
  if (code) request.dependencies.refuse({ code });
}

/** Renders what would have been a hit. With no `hit`, it would have waited for another's render. */
function* serveDryRun(request: KeyedRequest, hit: Hit | undefined): Steps<unknown> {
  if (hit?.isFresh) {
    stopWatching(request);
    request.scope.bypass ??= 'dry-run';
  }
  if (watchesLate(request)) watchReads(request);
  const tagsFault = yield* declareTags(request);
  if (tagsFault) request.dependencies.refuse(tagsFault);
  return yield* new DryRun(request, hit).forward();
}

/** This process has no page for the request. Another request or process may yet give it one. */
function* serveMiss(request: KeyedRequest, mayHit: boolean): Steps<unknown> {
  const { head, route, dependencies } = request;
  const { dryRun } = request.middleware.engine.settings;
  const reason = foreseeOwnPage(request);
  if (reason) return bypass(request, reason);
  prepareToRender(request);

  // Wait: for a render of the same page that is under way, and then for the store.
  const foreseen = foreseeRefusal(request);
  const isReload = route.rule.ttl === undefined && wantsOwnRender(head.headers);
  // Another member's render gives this one no hit, for each is checked first.
  const isAlone = foreseen !== undefined || request.member !== undefined;
  const mayWait = mayHit && !isReload && !isAlone;
  if (dryRun && mayWait && flightsFor(request).length > 0)
    return yield* serveDryRun(request, undefined);
  const turn = mayWait ? yield* waitForOthers(request) : 'leader';
  if (typeof turn === 'object') return sendHit(request, turn);
  const settle = beginFlight(request, turn === 'leader' && !isAlone);
  const hit = mayHit && !foreseen ? yield* lookUpInStore(request) : undefined;
  if (hit) {
    settle('stored');
    return dryRun ? yield* serveDryRun(request, hit) : sendHit(request, hit);
  }

  // Forward: the app renders.
  request.whyAgain = whyMissedAgain(request);
  // A member who is turned away is compared with others by their inputs.
  if (foreseen && !request.member) stopWatching(request);
  if (watchesLate(request)) watchReads(request);
  const earlierRefusal = dependencies.refusal;
  const tagsFault = yield* declareTags(request);
  const refusal = tagsFault ?? (earlierRefusal ? undefined : dependencies.refusal);
  if (refusal) {
    noteRefusal(request, refusal);
    settle('unstorable');
  }
  return tagsFault
    ? bypass(request, tagsFault)
    : yield* new Miss(request, settle, foreseen).forward();
}

/** Answers a hit that takes no wait and none of the app's code. Any other request is left as it was. */
export function serveAtOnce(middleware: Middleware, exchange: Exchange): boolean {
  if (middleware.engine.settings.dryRun) return false;
  const incoming = createRequest(middleware, exchange);
  if (!isRuled(incoming) || incoming.purpose !== 'visit' || runsAppFunctions(incoming))
    return false;
  if (noteOwnWrites(incoming)) return false;
  // Only a `key` can make it wait.
  const request = runSteps(determineKey(incoming)) as KeyedRequest | Reason;
  if ('code' in request) return false;
  const hit = lookUp(request);
  if (!hit) return false;
  sendTags(request);
  sendHit(request, hit);
  return true;
}
