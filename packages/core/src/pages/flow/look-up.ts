// Decides whether a stored page answers a request. It sends and counts nothing.
import { nextSequence } from '../../util/sequence';
import { wait, type Steps } from '../../util/steps';
import { valuesFor, type Recipient } from '../gaps/sources';
import { noteKeysOf } from '../personal/members';
import { ensureEtag } from '../policy/content';
import { wantsNewer } from '../policy/freshness';
import { loadShared } from '../storage/load-shared';
import type { Found } from '../storage/page';
import { holdsCookies } from './background';
import { checkMember } from './member-hits';
import { isRecent, ownWrite } from './own-writes';
import type { KeyedRequest } from './request';
import { lastWriteTo } from './shared-by-inputs';

/** A page, and what one request puts in its gaps. */
export interface Match extends Found {
  values: readonly string[];
}

/** The decision to serve a page. One that is not fresh is refreshed as well. */
export interface Hit extends Match {
  isFresh: boolean;
}

export function recipientOf({ head, exchange, nonces, member }: KeyedRequest): Recipient {
  return { head, earlier: exchange.outgoing, nonces, personal: member?.values };
}

/** The page that a request may be served, if it is fresh enough for whatever use is made of it. */
export function findPage(request: KeyedRequest, now: number): Match | undefined {
  const found = request.middleware.store.find(request.key, now);
  if (!found) return undefined;
  const { key, page } = found;
  const wroteAt = lastWriteTo(request, page);
  const isOlder = isRecent(wroteAt) || page.lifetime.bornAt - page.renderMs <= wroteAt;
  // A later page may have been made from stale data. Such a page is never fresh.
  const mayHoldOlder = request.wroteAt > 0 && page.lifetime.freshUntil <= now;
  if (isOlder || mayHoldOlder) return void (request.key.doubt = ownWrite(request));
  const doubt = request.member && checkMember(request, request.member, page);
  if (doubt) return void (request.key.doubt = doubt);
  ensureEtag(page, request.middleware.settings.adapter);
  const values = valuesFor(page.head.sources, recipientOf(request));
  if (!values) return void (request.key.doubt = { code: 'request-id' });
  return { key, page, values };
}

/** Looks among this process's pages. */
export function lookUp(request: KeyedRequest): Hit | undefined {
  const now = Date.now();
  const match = findPage(request, now);
  if (!match || match.page.lifetime.refreshUntil <= now) return undefined;
  const { key, page, values } = match;
  const listensToClient = request.route.rule.ttl === undefined;
  if (listensToClient && wantsNewer(request.head.headers, page.lifetime, now)) {
    return void (request.key.doubt = { code: 'reload' });
  }
  const isFresh = page.lifetime.freshUntil > now;
  if (!isFresh && page.evidence?.hasReadCookies && holdsCookies(request)) {
    request.key.doubt = { code: 'no-refresh' };
    return undefined;
  }
  return { key, page, values, isFresh };
}

/** The same, after reading the shared tier. For a miss, that read may also move the request's start forward. */
export function* lookUpInStore(request: KeyedRequest): Steps<Hit | undefined> {
  const { middleware, key, scope, state, member, route } = request;
  if (!middleware.store.entries.canLoad()) return undefined;
  const noteKeys = member ? noteKeysOf(member, route.rule.name, key.base) : [];
  yield* wait(loadShared(middleware.store, key, noteKeys, state.budget));
  const hit = lookUp(request);
  if (hit) return hit;
  // The read brought news of purges. Those made before the request came must not void its render.
  // They must if the request may have been given cached data that they have only now taken.
  const { purgeHistory, lastEarlyRead } = middleware.engine;
  const mayHoldOldData = request.hasWaited || lastEarlyRead > state.sequence;
  if (!mayHoldOldData && purgeHistory.wereAllMadeBefore(state)) {
    scope.sequence = nextSequence();
  }
  return undefined;
}
