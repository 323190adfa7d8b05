import { nextSequence } from '../../util/sequence';
import { wait, type Steps } from '../../util/steps';
import { codingFor, sendHit, type Recipient } from '../node/reply';
import { hasMaxAge, wantsNewer } from '../policy/freshness';
import { valuesFor } from '../policy/swaps';
import { compress } from '../storage/compressor';
import { loadShared } from '../storage/load-shared';
import type { Found, Page } from '../storage/page';
import { holdsCookies, refresh } from './refresh';
import type { KeyedRequest } from './request';
import { MAX_COMPRESSION_WAIT_MS } from '../limits';
import { isRecent } from './own-writes';
import { lastWriteTo } from './shared-by-inputs';
import { noteHitForCdn } from './cdn';

/** A page, and the request as its recipient. */
export interface Match extends Found {
  recipient: Recipient;
}

/** The page that a request may be served, if it is fresh enough for whatever use is made of it. */
export function findPage(request: KeyedRequest, now: number): Match | undefined {
  const found = request.middleware.store.find(request.key, now);
  if (!found) return undefined;
  const { key, page } = found;
  const wroteAt = lastWriteTo(request);
  if (isRecent(wroteAt) || page.lifetime.bornAt - page.renderMs <= wroteAt) return undefined;
  // A later page may have been made from stale data. Such a page is never fresh.
  if (request.wroteAt > 0 && page.lifetime.freshUntil <= now) return undefined;
  if (!page.head.swaps) return { key, page, recipient: request };

  const { res, head, nonces } = request;
  const values = valuesFor(page.head.swaps, head.headers, res);
  return values && { key, page, recipient: { res, head, nonces: [...nonces, ...values] } };
}

/** Under a `ttl` the app meant its `max-age` from now, and an `Age` would use it up. */
export function ageOf({ route, res }: KeyedRequest, page: Page, now: number): number | undefined {
  const age = now - page.lifetime.bornAt;
  if (route.rule.ttl === undefined) return age;
  page.hasMaxAge ??= Object.entries(page.head.headers).some(
    ([name, value]) => name.toLowerCase() === 'cache-control' && hasMaxAge(value),
  );
  return page.hasMaxAge || hasMaxAge(res.getHeader('cache-control')) ? undefined : age;
}

/** Sends the page once it is `compressed`, or plain if that takes too long. */
function sendSoon(
  request: KeyedRequest,
  { page, recipient }: Match,
  compressed: Promise<void>,
): void {
  let isSent = false;
  const send = (): void => {
    if (isSent) return;
    isSent = true;
    clearTimeout(timer);
    try {
      sendHit(recipient, page, ageOf(request, page, Date.now()));
    } catch (error) {
      request.route.meter.error(error, 'send');
      request.res.destroy();
    }
  };
  const timer = setTimeout(send, MAX_COMPRESSION_WAIT_MS);
  void compressed.then(send);
}

/** Answers from this process's pages if it can, and says whether it did. */
export function serveFromMemory(request: KeyedRequest): boolean {
  const now = Date.now();
  const match = findPage(request, now);
  if (!match || match.page.lifetime.refreshUntil <= now) return false;
  const { key, page, recipient } = match;
  const { rule, meter } = request.route;
  if (rule.ttl === undefined && wantsNewer(request.head.headers, page.lifetime, now)) return false;
  const isFresh = page.lifetime.freshUntil > now;
  if (!isFresh && page.evidence?.hasReadCookies && holdsCookies(request)) {
    request.key.doubt = { code: 'no-refresh' };
    return false;
  }

  if (request.watch) request.watch.isOn = false;
  noteHitForCdn(request, page);
  const savedMs = meter.missCost.claim(page.renderMs);
  if (isFresh) {
    meter.hit(savedMs);
  } else {
    meter.hit(savedMs, 'stale');
    refresh(request, match);
  }
  const coding = codingFor(request, page.head);
  const isReady = coding === undefined || page.encoded[coding] || page.pieces;
  const { store } = request.middleware;
  const compressed = isReady ? undefined : compress(store, { key, page }, coding, recipient.nonces);
  if (compressed) sendSoon(request, match, compressed);
  else sendHit(recipient, page, ageOf(request, page, now));
  return true;
}

/** The same, from the shared tier. */
export function* serveFromStore(request: KeyedRequest): Steps<boolean> {
  const { middleware, key, scope, arrival } = request;
  if (!middleware.store.entries.canLoad()) return false;
  yield* wait(loadShared(middleware.store, key, scope.budget));
  if (serveFromMemory(request)) return true;
  // The read brought news of purges. Those made before the request came must not void its render.
  // They must if the request may have been given cached data that they have only now taken.
  const { purgeHistory, lastEarlyRead } = middleware.engine;
  const mayHoldOldData = request.hasWaited || lastEarlyRead > arrival.sequence;
  if (!mayHoldOldData && purgeHistory.wereAllMadeBefore(arrival)) {
    scope.sequence = nextSequence();
  }
  return false;
}
