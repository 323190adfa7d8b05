// Whether a request may use the cache, and whether its answer may be stored. Each check gives the
// reason against, or `undefined`.
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import type { ResponseView } from '../adapter';
import type { Rule } from '../config/rules';
import type { PageSettings } from '../config/settings';
import { directivesOf, isDictionary, parseDirectives } from '../http/cache-control';
import { cookieName, isRenewal } from '../http/credentials';
import { readerOf, textOf, tokensOf, type Fields, type ResponseHead } from '../http/fields';
import { noncesOf } from '../http/nonces';
import type { RequestHead } from '../http/target';
import { MAX_PAGE_BYTES } from '../limits';
import type { Content } from '../storage/page';
import { determineLifetime } from './freshness';
import { shows } from './pins';

/** All that the checks know of a request. */
export interface RequestFacts {
  settings: Pick<PageSettings, 'adapter' | 'isIgnoredCookie'>;
  rule: Rule;
  head: RequestHead;
  /** The CSP nonces that earlier middleware set. */
  nonces: readonly string[];
  /** Whether key verification will compare its answer with other visitors'. */
  isVerified: boolean;
}

const STATUSES_UNDER_TTL = new Set([200, 301, 308, 404, 410]);
/** Each answers one request's conditions, range or credentials, or how often it was sent. */
const STATUSES_NEVER_STORED = new Set([206, 304, 401, 407, 412, 416, 428, 429, 431, 511]);
/** For `must-understand` (RFC 9111 5.2.2.3). */
const STATUSES_UNDERSTOOD = new Set([...STATUSES_UNDER_TTL, 203, 204, 300, 302, 303, 307]);

export function responseViewOf({ status, fields }: ResponseHead, { trustKey }: Rule): ResponseView {
  return { status, header: (name) => textOf(fields, name), trustKey };
}

/** Such a status says that the app could not answer just now, and nothing of the page. */
export function isTransient(status: number): boolean {
  return status >= 500 || status === 408 || status === 425 || status === 429;
}

/** Why a request goes to the app as it is, whatever is stored. */
export function checkRequest({ method, headers, hasBody }: RequestHead): ReasonCode | undefined {
  if (method !== 'GET' && method !== 'HEAD') return 'method';
  if (headers.upgrade !== undefined) return 'upgrade';
  // Only the app knows whether it serves ranges, and what these conditions mean to it.
  if (headers.range !== undefined) return 'range';
  if (headers['if-match'] ?? headers['if-unmodified-since']) return 'precondition';
  // A body can change the page, and is not in the key.
  return hasBody ? 'request-body' : undefined;
}

/** Why a request that may be a hit cannot have its own answer stored, whatever that is. */
export function checkMiss({ head, rule }: RequestFacts): ReasonCode | undefined {
  if (head.method === 'HEAD') return 'head';
  if (rule.ttl !== undefined) return undefined;
  // RFC 9111 5.2.1.5
  return parseDirectives(head.headers['cache-control']).has('no-store') ? 'no-store' : undefined;
}

function canStoreStatus(view: ResponseView, rule: Rule): boolean {
  const { status } = view;
  // Any other may be how one member is turned away.
  if (rule.personal) return status === 200;
  if (rule.ttl !== undefined) return STATUSES_UNDER_TTL.has(status);
  if (status < 200 || STATUSES_NEVER_STORED.has(status)) return false;
  const mustUnderstand = directivesOf(view).has('must-understand');
  return !mustUnderstand || STATUSES_UNDERSTOOD.has(status);
}

function checkFraming({ header }: ResponseView): ReasonCode | undefined {
  if (tokensOf(header('vary')).includes('*')) return 'vary';
  if (Number(header('content-length')) > MAX_PAGE_BYTES) return 'too-large';
  if (header('trailer') !== undefined) return 'trailers';
  return /^text\/event-stream/i.test(header('content-type') ?? '') ? 'event-stream' : undefined;
}

function checkDirectives(view: ResponseView, request: RequestFacts): ReasonCode | undefined {
  if (request.rule.ignoreCacheControl) return undefined;
  if (parseDirectives(view.header('surrogate-control')).has('no-store')) return 'no-store';
  const targeted = view.header('cdn-cache-control');
  if (parseDirectives(targeted).has('no-store')) return 'no-store';
  const hasTtl = request.rule.ttl !== undefined;
  const value = view.header('cache-control');
  const isDefault = value && request.settings.adapter.isDefaultCacheControl?.(value, view);
  if (hasTtl && isDefault && !isDictionary(targeted)) return undefined;
  const directives = directivesOf(view);
  if (directives.has('private')) return 'private';
  if (directives.has('no-store')) return 'no-store';
  // Without a `ttl`, a `no-cache` page is stored and confirmed with the app on each request.
  return hasTtl && directives.has('no-cache') ? 'no-cache' : undefined;
}

/** The first of the lines that changes the visitor's credentials. */
export function findNewCredential(
  lines: readonly string[],
  { head, settings }: Pick<RequestFacts, 'head' | 'settings'>,
): string | undefined {
  return lines.find(
    (line) => !settings.isIgnoredCookie(cookieName(line)) && !isRenewal(line, head.headers.cookie),
  );
}

/** A hit would lack the app's cookie. Earlier middleware sets its own on each hit too. */
function checkCookies(
  { fields, appsCookies = [] }: ResponseHead,
  request: RequestFacts,
): Reason | undefined {
  // Where the page's reads of it are seen, an earlier cookie is an input like any other.
  const lines = request.head.visibleCredentials ? [] : (fields.get('set-cookie')?.lines ?? []);
  const line = findNewCredential(lines, request) ?? appsCookies[0];
  return line === undefined ? undefined : { code: 'set-cookie', detail: cookieName(line) };
}

/** Why a page is this visitor's alone: it shows a cookie that earlier middleware has just made. */
export function checkShownCookies(
  content: Content,
  baseline: Fields,
  head: RequestHead,
): Reason | undefined {
  if (head.visibleCredentials) return undefined;
  const isShown = (line: string): boolean =>
    !isRenewal(line, head.headers.cookie) && shows(content, /=([^;]*)/.exec(line)?.[1] ?? '');
  const line = baseline.get('set-cookie')?.lines.find(isShown);
  return line === undefined ? undefined : { code: 'set-cookie', detail: cookieName(line) };
}

/** Why the headers that earlier middleware added at the last moment forbid storing. */
export function checkSentHead(
  own: ResponseHead,
  sent: Fields,
  request: RequestFacts,
): Reason | undefined {
  const known = [...request.nonces, ...noncesOf(readerOf(own.fields))];
  if (noncesOf(readerOf(sent)).some((nonce) => !known.includes(nonce))) {
    return { code: 'nonce' };
  }
  return checkResponseHead({ ...own, fields: new Map([...own.fields, ...sent]) }, request);
}

/** Under a rule without `ttl`, the answer itself must allow a shared cache to store it. */
function checkPermission(view: ResponseView, { head, rule }: RequestFacts): Reason | undefined {
  // RFC 9111 3.5
  const directives = directivesOf(view);
  const isPublic = ['public', 's-maxage', 'must-revalidate'].some((name) => directives.has(name));
  if (head.headers.authorization !== undefined && !isPublic) return { code: 'authorization' };
  const best = { expiresAt: Infinity, canValidate: true };
  return determineLifetime(view, rule, best, Date.now()) ? undefined : { code: 'no-lifetime' };
}

export function checkResponseHead(
  response: ResponseHead,
  request: RequestFacts,
): Reason | undefined {
  const { rule, settings } = request;
  const view = responseViewOf(response, rule);
  if (!canStoreStatus(view, rule)) return { code: 'status', detail: String(view.status) };
  const code =
    checkFraming(view) ?? checkDirectives(view, request) ?? settings.adapter.refuseHead?.(view);
  if (code) return { code };
  const personal = checkCookies(response, request);
  return personal ?? (rule.ttl === undefined ? checkPermission(view, request) : undefined);
}
