import type { Steps } from '../../util/steps';
import { checkMiss } from '../policy/cacheability';
import { wantsOwnRender } from '../policy/freshness';
import { declareTags, loadContext } from './app-functions';
import { bypass } from './bypass';
import { determineKey } from './determine-key';
import { forward } from './forward';
import { serveFromMemory, serveFromStore } from './hit';
import { factsOf, isRuled, runApp, type CacheRequest } from './request';
import { foreseeIdentity } from './shared-by-inputs';
import { noteRefusal } from './store-response';
import { beginFlight, waitForOthers } from './waiting';
import { followOwnWrites, watchForWrite } from './own-writes';
import { sendTags } from './cdn';

/** The way of a page request: bypass, hit, wait or forward. It gives what the app gives, if that runs. */
export function* serve(incoming: CacheRequest): Steps<unknown> {
  if (incoming.middleware.settings.ownWrites) yield* followOwnWrites(incoming);
  const contextFault = incoming.middleware.settings.context && (yield* loadContext(incoming));
  if (!isRuled(incoming)) {
    watchForWrite(incoming);
    return runApp(incoming);
  }
  sendTags(incoming);

  // Bypass: the cache cannot tell which page this is.
  const request = contextFault ?? (yield* determineKey(incoming));
  if ('code' in request) return bypass(incoming, request);
  const { head, route, dependencies } = request;

  // Hit, unless this is a refresh, or `context` or `key` has called `skipCache`.
  const mayHit = !request.isRefresh && !dependencies.refusal;
  if (mayHit && serveFromMemory(request)) return undefined;

  const identity = foreseeIdentity(request);
  if (identity) return bypass(request, identity);

  // The app may change the request's headers, and the page must be filed under these.
  head.headers = { ...head.headers };
  const code = checkMiss(factsOf(request));
  if (code) dependencies.refuse({ code });

  // Wait: for a render of the same page that is under way, and then for the store.
  const isReload = route.rule.ttl === undefined && wantsOwnRender(head.headers);
  const role = mayHit && !isReload ? yield* waitForOthers(request) : 'leader';
  if (role === 'served') return undefined;
  const settle = beginFlight(request, role === 'leader');
  if (mayHit && (yield* serveFromStore(request))) return settle('stored');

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
