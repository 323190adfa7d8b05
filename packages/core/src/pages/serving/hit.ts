import { wantsNewer } from '../policy/freshness';
import { compress } from '../storage/compressor';
import type { Found, Page } from '../storage/page';
import { HIT } from './cache-status';
import { refresh } from './refresh';
import { codingFor, replyWith } from './reply';
import type { Visit } from './visit';

function send(visit: Visit, page: Page, now: number): void {
  const { res } = visit;
  // Earlier middleware may have answered, on a timeout, while this request waited.
  if (res.headersSent) return;
  const { status, headers, body } = replyWith(visit, page, now - page.lifetime.bornAt, HIT);
  if (Object.hasOwn(res, 'end')) {
    // Earlier middleware has wrapped `end`, and may do there what it could when the app called it:
    // set a header, or add to a body whose length was not stated.
    if (!page.head.statesLength && body.length > 0) delete headers['Content-Length'];
    for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
    res.statusCode = status;
  } else {
    res.writeHead(status, headers);
  }
  // A server with `rejectNonStandardBodyWrites` takes even an empty Buffer for a body.
  if (body.length > 0) res.end(body);
  else res.end();
}

/** The page that a request may be served, if it is fresh enough for whatever use is made of it. */
export function findFor(visit: Visit, now: number): Found | undefined {
  const found = visit.layer.shelf.find(visit.address, now);
  // A redirect may carry the ignored parameters along, or be what adds them.
  const isRedirect = found !== undefined && Math.floor(found.page.head.status / 100) === 3;
  return isRedirect && visit.hasIgnoredQuery ? undefined : found;
}

/** Answers from this process's pages if it can, and says whether it did. */
export function tryHit(visit: Visit): boolean {
  const now = Date.now();
  const found = findFor(visit, now);
  if (!found || found.page.lifetime.refreshUntil <= now) return false;
  const { page } = found;
  const { rule, meter } = visit.route;
  if (rule.ttl === undefined && wantsNewer(visit.address.headers, page.lifetime, now)) return false;

  if (page.lifetime.freshUntil > now) {
    meter.hit(page.renderMs);
  } else {
    meter.stale(page.renderMs);
    refresh(visit, found);
  }
  const coding = codingFor(visit, page.head);
  if (coding === undefined || page.encoded[coding]) {
    send(visit, page, now);
  } else {
    compress(visit.layer.shelf, found, coding)
      .then(() => send(visit, page, Date.now()))
      .catch((error: unknown) => {
        meter.error(error, 'send');
        visit.res.destroy();
      });
  }
  return true;
}
