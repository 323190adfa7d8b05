import { nextSequence } from '../../util/sequence';
import { wait, type Steps } from '../../util/steps';
import { codingFor, sendHit } from '../node/reply';
import { wantsNewer } from '../policy/freshness';
import { compress } from '../storage/compressor';
import { loadShared } from '../storage/load-shared';
import type { Found, Page } from '../storage/page';
import { refresh } from './refresh';
import { hasIgnoredQuery, type KeyedRequest } from './request';
import { MAX_COMPRESSION_WAIT_MS } from '../limits';

/** The page that a request may be served, if it is fresh enough for whatever use is made of it. */
export function findPage(request: KeyedRequest, now: number): Found | undefined {
  const found = request.middleware.store.find(request.key, now);
  // A redirect may carry the ignored parameters along, or be what adds them.
  const isRedirect = found !== undefined && Math.floor(found.page.head.status / 100) === 3;
  return isRedirect && hasIgnoredQuery(request) ? undefined : found;
}

/** Sends the page once it is `compressed`, or plain if that takes too long. */
function sendSoon(request: KeyedRequest, page: Page, compressed: Promise<void>): void {
  let isSent = false;
  const send = (): void => {
    if (isSent) return;
    isSent = true;
    clearTimeout(timer);
    try {
      sendHit(request, page, Date.now());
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
  const found = findPage(request, now);
  if (!found || found.page.lifetime.refreshUntil <= now) return false;
  const { page } = found;
  const { rule, meter } = request.route;
  if (rule.ttl === undefined && wantsNewer(request.head.headers, page.lifetime, now)) return false;

  if (page.lifetime.freshUntil > now) {
    meter.hit(page.renderMs);
  } else {
    meter.hit(page.renderMs, 'stale');
    refresh(request, found);
  }
  const coding = codingFor(request, page.head);
  const isReady = coding === undefined || page.encoded[coding];
  const compressed = isReady ? undefined : compress(request.middleware.store, found, coding);
  if (compressed) sendSoon(request, page, compressed);
  else sendHit(request, page, now);
  return true;
}

/** The same, from the shared tier. */
export function* serveFromStore(request: KeyedRequest): Steps<boolean> {
  const { middleware, key, scope, arrival } = request;
  if (!middleware.store.entries.canLoad()) return false;
  yield* wait(loadShared(middleware.store, key, scope.budget));
  if (serveFromMemory(request)) return true;
  // The read brought news of purges. Those made before the request came must not void its render.
  if (!request.hasWaited && middleware.engine.purgeHistory.wereAllMadeBefore(arrival)) {
    scope.sequence = nextSequence();
  }
  return false;
}
