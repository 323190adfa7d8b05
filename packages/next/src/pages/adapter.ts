import type { IncomingHttpHeaders } from 'node:http';
import type {
  PageAdapter,
  ReasonCode,
  RequestHead,
  RequestTraits,
  ResponseView,
} from '#core/adapter';
import type { Site } from '../build/site';
import { isDraftRequest } from '../cookies';
import { messageOf } from '../internals';
import { pagePathOf, rawPathOf } from './address';
import { MissReads } from './miss-reads';
import { withSortedData } from './payload';
import { DEFAULT_CACHE_CONTROL } from './response-watch';

export const FRAMEWORK_NAME = 'Next.js';

/** With one of these request headers, Next does something other than send the page as it is. */
const BYPASS_BY_HEADER = Object.entries<ReasonCode>({
  // A dynamic page answers 200 with `{}`.
  'x-middleware-prefetch': 'next-prefetch',
  'x-prerender-revalidate': 'next-internal',
  'x-middleware-subrequest': 'next-internal',
  'x-now-route-matches': 'next-internal',
  'x-matched-path': 'next-internal',
  'next-resume': 'next-internal',
});

/** The digest of a part that is left to the browser on purpose, as by `ssr: false`. */
const BROWSER_ONLY = 'BAILOUT_TO_CLIENT_SIDE_RENDERING';

/** An error row of an RSC payload. Inside HTML its quotes are escaped. */
const ERROR_ROW = /[\da-f]:E\{\\?"digest\\?":\\?"([^"\\]*)/g;
const NOT_FOUND_DIGEST = /^NEXT_(NOT_FOUND|HTTP_ERROR_FALLBACK;404)$/;
/** How a data request is told of a redirect that would be a 302, 303 or 307 for the HTML. */
const TEMPORARY_REDIRECT = /"__N_REDIRECT_STATUS":30[237]/;

/** Next copies their nonce into the page. */
const POLICY_HEADERS = ['content-security-policy', 'content-security-policy-report-only'];

function bypassOf(headers: IncomingHttpHeaders): ReasonCode | undefined {
  if (POLICY_HEADERS.some((name) => String(headers[name]).includes('nonce-'))) return 'nonce';
  return BYPASS_BY_HEADER.find(([name]) => headers[name] !== undefined)?.[1];
}

/** Set if the request skips the page cache, wherever in the server that stands. */
export function exclusionOf(head: RequestHead, site: Site): RequestTraits | undefined {
  if (pagePathOf(rawPathOf(messageOf(head)), site) === undefined) return { unruled: true };
  if (site.isDev) return { bypass: 'dev', bypassAll: 'dev' };
  if (isDraftRequest(head.headers)) return { bypass: 'draft', bypassAll: 'draft' };
  const bypass = bypassOf(head.headers);
  return bypass && { bypass };
}

/** Next answers 200 when `throw`, `notFound()` or `redirect()` happens inside Suspense. */
function refuseBody(body: Buffer, { status }: ResponseView): ReasonCode | undefined {
  const text = body.toString('latin1');
  for (const [, digest = ''] of text.matchAll(ERROR_ROW)) {
    if (status !== 404 || !NOT_FOUND_DIGEST.test(digest)) return 'render-error';
  }
  return TEMPORARY_REDIRECT.test(text) ? 'status' : undefined;
}

/** The key of the viewport's element in an RSC payload: the render's random id, and a `v`. */
const VIEWPORT_KEY = /\["\$","[^"]+","([\w-]{21})v",/;

/** Without this no two RSC payloads would agree, and key verification would never share them. */
function withoutRenderId(body: Buffer): Buffer {
  const text = body.toString('latin1');
  const id = VIEWPORT_KEY.exec(text)?.[1];
  if (!id || !text.includes(`"${id}m"`)) return body;
  return Buffer.from(text.replaceAll(`"${id}v"`, '').replaceAll(`"${id}m"`, ''), 'latin1');
}

/** Tells the page cache what Next does that HTTP does not show. Each of the two ways in adds its `describe`. */
export function createPageAdapter(site: Site): PageAdapter {
  return {
    frameworkName: FRAMEWORK_NAME,
    version: site.version,
    basePath: site.basePath,
    usesFetch: true,
    watchMiss: (head, report) => new MissReads(messageOf(head), report, site),
    isAction: ({ headers }) => headers['next-action'] !== undefined,
    pathOf: (rawPath) => pagePathOf(rawPath, site) ?? rawPath,
    isDefaultCacheControl: (value) => value === DEFAULT_CACHE_CONTROL,
    passThrough: (response) => (response.header('x-nextjs-cache') ? 'next-isr' : undefined),
    refuseBody,
    comparable: withoutRenderId,
    withSortedData,
    harmlessDigests: [BROWSER_ONLY],
  };
}
