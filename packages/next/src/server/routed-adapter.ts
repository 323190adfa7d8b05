import type { IncomingMessage } from 'node:http';
import { currentReader } from '#core/adapter';
import type { PageAdapter, PageSettings, ReasonCode, RequestTraits } from '#core/adapter';
import type { RequestHead, ResponseView, VisibleCredentials } from '#core/adapter';
import type { Site } from '../build/site';
import { cacheNotes } from '../caches/cache-notes';
import { cookieNamesOf, proxyCookiesOf } from '../cookies';
import { isNextsOwnServer, messageOf, metaOf, REVALIDATED_TAGS_HEADER } from '../internals';
import { rawPathOf } from '../pages/address';
import { createPageAdapter, exclusionOf } from '../pages/adapter';
import { MissReads } from '../pages/miss-reads';
import { HASH_PARAMETER, hasRightHash, variantOf } from '../pages/variant';
import { GuestHeaders } from './guest-headers';
import type { InternalEntries } from './internal-entries';
import type { ProxyPasses } from './proxy-pass';

/** We put it on an action's request, and Next copies it to the request for the action's `redirect()`. */
export const IN_ACTION_HEADER = 'x-ssr-cache-action';

const DOT_SEGMENT = /\/(\.|%2e){1,2}(\/|$)/i;

/** The adapter for requests that come to the cache after the proxy, redirects and rewrites. */
export function createRoutedAdapter(
  site: Site,
  passes: ProxyPasses,
  entries: InternalEntries,
  settingsOf: () => PageSettings,
): PageAdapter {
  const adapter = createPageAdapter(site);
  const guestHeaders = new GuestHeaders();
  // A custom server may tell a page who is asking in its own way, such as an `AsyncLocalStorage`.
  const showsCredentials = isNextsOwnServer();

  function describe(head: RequestHead): RequestTraits {
    const { method, headers } = head;
    const traits = exclusionOf(head, site) ?? describeRoute(head);
    const isOfAction = IN_ACTION_HEADER in headers || REVALIDATED_TAGS_HEADER in headers;
    traits.followsWrite = isOfAction && method !== 'POST';
    return traits;
  }

  function describeRoute(head: RequestHead): RequestTraits {
    const req = messageOf(head);
    const meta = metaOf(req);
    if (!meta?.invokePath || meta.invokeError) return { bypass: 'next-internal' };
    if (DOT_SEGMENT.test(rawPathOf(req))) return { bypass: 'ambiguous-path' };

    const { isIgnoredParameter, isIgnoredHeader } = settingsOf();
    const isAppPage = isAppPageRequest(req);
    const redundantParameter = isAppPage && hasRightHash(head) ? HASH_PARAMETER : undefined;
    const query = Object.entries(meta.invokeQuery ?? {}).filter(
      ([name]) => !isIgnoredParameter(name) && name !== redundantParameter,
    );
    const route = [meta.invokePath, meta.invokeOutput, meta.invokeStatus, meta.locale, query];
    // Next names `Next-Url` in `Vary` where it matters, and hides it from all other pages.
    const cameFrom = redundantParameter ? undefined : head.headers['next-url'];
    return {
      key: variantOf(head, site) + JSON.stringify([cameFrom, route]),
      keyIfUnwatched: () => JSON.stringify(passes.keyOf(req, isIgnoredHeader)),
      redundantParameter,
      visibleCredentials: isAppPage && showsCredentials ? visibleCredentialsOf(req) : undefined,
    };
  }

  function isAppPageRequest(req: IncomingMessage): boolean {
    const { invokeOutput = '', invokeStatus } = metaOf(req) ?? {};
    return site.appPages.has(invokeOutput) && !invokeStatus;
  }

  function visibleCredentialsOf(req: IncomingMessage): VisibleCredentials {
    const { headers } = req;
    const { isIgnoredCookie, isConsentCookie } = settingsOf();
    const changes = passes.changesTo(req);
    const isCredential = (name: string): boolean =>
      !isIgnoredCookie(name) && !isConsentCookie(name);
    const isGuest = (): boolean =>
      !headers.authorization && !cookieNamesOf(headers).some(isCredential);
    if (changes.length > 0 && isGuest()) guestHeaders.note(changes, headers);
    return {
      addedCookies: proxyCookiesOf(headers),
      isForGuests: (name) => (changes.includes(name) ? guestHeaders.has(name, headers) : undefined),
    };
  }

  /** Requests that come together share one lookup of Next's, and only one of them learns its tags. */
  function passThrough(response: ResponseView): ReasonCode | undefined {
    const reads = currentReader()?.framework;
    const isOwnHit = response.header('x-nextjs-cache') === 'HIT' && cacheNotes().hasSeenShell;
    if (!isOwnHit || !(reads instanceof MissReads) || !isAppPageRequest(reads.req)) {
      return adapter.passThrough?.(response);
    }
    reads.notePrerendered();
    return undefined;
  }

  return {
    ...adapter,
    describe: (head) => entries.describe(head, describe),
    passThrough,
    coversEarlierReads: true,
    showsCredentials,
    purgesBeforeAnswering: showsCredentials,
    isPrerendered: (headers) => headers['x-nextjs-cache'] === 'HIT',
    redirectOf: (response) => response.getHeader('x-action-redirect')?.toString().split(';', 1)[0],
  };
}
