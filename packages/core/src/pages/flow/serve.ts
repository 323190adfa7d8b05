import type { Steps } from '../../util/steps';
import type { Exchange } from '../exchange';
import { checkMiss } from '../policy/cacheability';
import { wantsOwnRender } from '../policy/freshness';
import { declareTags, loadContext } from './app-functions';
import { bypass } from './bypass';
import { sendTags } from './cdn';
import { determineKey } from './determine-key';
import { sendHit } from './hit';
import { lookUp, lookUpInStore } from './look-up';
import type { Middleware } from './middleware';
import { forward } from './miss';
import { followOwnWrites, watchForWrite } from './own-writes';
import { createRequest, factsOf, isRuled, runApp, type KeyedRequest } from './request';
import { foreseeIdentity } from './shared-by-inputs';
import { noteRefusal } from './store';
import { beginFlight, waitForOthers } from './wait';

/** The way of a page request: bypass, hit or miss. It gives what the app gives, if that runs. */
export function* serve(middleware: Middleware, exchange: Exchange): Steps<unknown> {
  const incoming = createRequest(middleware, exchange);
  if (incoming.isWatched && !exchange.watchReads()) {
    incoming.dependencies.refuse({ code: 'unwatched' });
  }
  if (middleware.settings.ownWrites) yield* followOwnWrites(incoming);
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
  return hit ? sendHit(request, hit) : yield* serveMiss(request, mayHit);
}

/** This process has no page for the request. Another request or process may yet give it one. */
function* serveMiss(request: KeyedRequest, mayHit: boolean): Steps<unknown> {
  const { head, route, dependencies } = request;
  const identity = foreseeIdentity(request);
  if (identity) return bypass(request, identity);

  // The app may change the request's headers, and the page must be filed under these.
  head.headers = { ...head.headers };
  const code = checkMiss(factsOf(request));
  if (code) dependencies.refuse({ code });

  // Wait: for a render of the same page that is under way, and then for the store.
  const isReload = route.rule.ttl === undefined && wantsOwnRender(head.headers);
  const turn = mayHit && !isReload ? yield* waitForOthers(request) : 'leader';
  if (typeof turn === 'object') return sendHit(request, turn);
  const settle = beginFlight(request, turn === 'leader');
  const hit = mayHit ? yield* lookUpInStore(request) : undefined;
  if (hit) {
    settle('stored');
    return sendHit(request, hit);
  }

  // Forward: the app renders.
  const earlierRefusal = dependencies.refusal;
  const tagsFault = yield* declareTags(request);
  const refusal = tagsFault ?? (earlierRefusal ? undefined : dependencies.refusal);
  if (refusal) {
    noteRefusal(request, refusal);
    settle('unstorable');
  }
  return tagsFault ? bypass(request, tagsFault) : yield* forward(request, settle);
}
