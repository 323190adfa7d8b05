// Answers a request with the page that the look-up has chosen.
import { HIT } from '../http/cache-status';
import { MAX_COMPRESSION_WAIT_MS } from '../limits';
import { hasMaxAge } from '../policy/freshness';
import { codingFor, replyTo } from '../policy/reply';
import { compress } from '../storage/compressor';
import type { Page } from '../storage/page';
import { refresh } from './background';
import { noteHitForCdn } from './cdn';
import { recipientOf, type Hit } from './look-up';
import { wantedBy } from './repeating-miss';
import { stopWatching, type KeyedRequest } from './request';

/** Under a `ttl` the app meant its `max-age` from now, and an `Age` would use it up. */
export function ageOf({ route, exchange }: KeyedRequest, page: Page): number | undefined {
  const age = Date.now() - page.lifetime.bornAt;
  if (route.rule.ttl === undefined) return age;
  page.hasMaxAge ??= Object.entries(page.head.headers).some(
    ([name, value]) => name.toLowerCase() === 'cache-control' && hasMaxAge(value),
  );
  const isGiven = page.hasMaxAge || hasMaxAge(exchange.outgoing.getHeader('cache-control'));
  return isGiven ? undefined : age;
}

function send(request: KeyedRequest, { page, values }: Hit): void {
  const occasion = { values, ageMs: ageOf(request, page), cacheStatus: HIT };
  request.exchange.send(replyTo(recipientOf(request), page, occasion));
}

/** Sends the page once it is `compressed`, or plain if that takes too long. */
function sendSoon(request: KeyedRequest, hit: Hit, compressed: Promise<void>): void {
  let isSent = false;
  const sendOnce = (): void => {
    if (isSent) return;
    isSent = true;
    clearTimeout(timer);
    try {
      send(request, hit);
    } catch (error) {
      request.route.meter.error(error, 'send');
      request.exchange.abort();
    }
  };
  const timer = setTimeout(sendOnce, MAX_COMPRESSION_WAIT_MS);
  void compressed.then(sendOnce);
}

export function countHit(request: KeyedRequest, { page, isFresh }: Hit): void {
  const { meter, rule } = request.route;
  meter.hit(meter.missCost.claim(page.renderMs), isFresh ? 'hit' : 'stale');
  if (page.wasHit) return;
  page.wasHit = true;
  request.middleware.admission.pagesOf(rule).noteFirstHit();
  request.middleware.engine.misses.noteHit(wantedBy(request).subject);
}

export function sendHit(request: KeyedRequest, hit: Hit): void {
  const { middleware, head } = request;
  const { page } = hit;
  const endHit = request.route.meter.overhead.beginHit();
  stopWatching(request);
  noteHitForCdn(request, page);
  countHit(request, hit);
  if (!hit.isFresh) refresh(request, hit);

  const coding = codingFor(head, page.head);
  const isReady = coding === undefined || page.encoded[coding] || page.pieces;
  const compressed = isReady ? undefined : compress(middleware.store, hit, coding, hit.values);
  if (compressed) sendSoon(request, hit, compressed);
  else send(request, hit);
  endHit?.();
}
