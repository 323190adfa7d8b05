import type { IncomingMessage, ServerResponse } from 'node:http';
import type { PageAdapter, ResponseView } from '../config/adapter';
import type { NameTest } from '../config/name-patterns';
import type { Rule } from '../config/rules';
import { parseDirectives } from '../http/cache-control';
import { cookieName } from '../http/credentials';
import { isText } from '../http/encodings';
import { linesOf, tokensOf } from '../http/fields';
import { hasOtherNonce, noncesOf } from '../http/nonces';
import { hasRenderError, hasUnfinishedBoundary } from '../http/react-traces';
import { MAX_PAGE_BYTES } from '../limits';

/** Why a page is not stored. `code` is a metric label; `detail` never holds a credential. */
export interface Refusal {
  code: string;
  detail?: string;
}

const STATUSES_UNDER_TTL = new Set([200, 301, 308, 404, 410]);
/** Each answers one request's conditions, range or credentials, or how often it was sent. */
const STATUSES_NEVER_STORED = new Set([206, 304, 401, 407, 412, 416, 428, 429, 431, 511]);
/** For `must-understand` (RFC 9111 5.2.2.3). */
const STATUSES_UNDERSTOOD = new Set([...STATUSES_UNDER_TTL, 203, 204, 300, 302, 303, 307]);

/** Why a request under a rule goes to the app as it is, whatever is stored. */
export function bypassOfRequest({ method, headers }: IncomingMessage): string | undefined {
  if (method !== 'GET' && method !== 'HEAD') return 'method';
  // Only the app knows whether it serves ranges, and what these conditions mean to it.
  if (headers.range !== undefined) return 'range';
  if (headers['if-match'] ?? headers['if-unmodified-since']) return 'precondition';
  // A body can change the page, and is not in the key.
  const hasBody = headers['transfer-encoding'] ?? Number(headers['content-length']) > 0;
  return hasBody ? 'request-body' : undefined;
}

function refuseStatus(response: ResponseView, rule: Rule): Refusal | undefined {
  const { status } = response;
  const refusal = { code: 'status', detail: String(status) };
  if (rule.ttl !== undefined) return STATUSES_UNDER_TTL.has(status) ? undefined : refusal;
  if (status < 200 || STATUSES_NEVER_STORED.has(status)) return refusal;
  const mustUnderstand = parseDirectives(response.header('cache-control')).has('must-understand');
  return mustUnderstand && !STATUSES_UNDERSTOOD.has(status) ? refusal : undefined;
}

function refuseDirectives(
  response: ResponseView,
  rule: Rule,
  adapter: PageAdapter,
): string | undefined {
  for (const name of ['surrogate-control', 'cdn-cache-control']) {
    if (parseDirectives(response.header(name)).has('no-store')) return 'no-store';
  }
  const value = response.header('cache-control');
  if (value === undefined) return undefined;
  const hasTtl = rule.ttl !== undefined;
  if (hasTtl && adapter.isDefaultCacheControl?.(value, response)) return undefined;
  // Without a `ttl`, a `no-cache` page is stored and confirmed with the app on each request.
  const forbidding = hasTtl ? ['private', 'no-store', 'no-cache'] : ['private', 'no-store'];
  const directives = parseDirectives(value);
  return forbidding.find((directive) => directives.has(directive));
}

export function refuseHead(
  response: ResponseView,
  rule: Rule,
  adapter: PageAdapter,
): Refusal | undefined {
  const byStatus = refuseStatus(response, rule);
  if (byStatus) return byStatus;
  if (tokensOf(response.header('vary')).includes('*')) return { code: 'vary' };
  if (Number(response.header('content-length')) > MAX_PAGE_BYTES) return { code: 'too-large' };
  if (response.header('trailer') !== undefined) return { code: 'trailers' };
  if (/^text\/event-stream/i.test(response.header('content-type') ?? '')) {
    return { code: 'event-stream' };
  }
  const code = refuseDirectives(response, rule, adapter) ?? adapter.refuseHead?.(response);
  return code === undefined ? undefined : { code };
}

/** RFC 9111 3.5, for an answer to a request with `Authorization` under a rule without `ttl`. */
export function refuseAuthorized(response: ResponseView): Refusal | undefined {
  const directives = parseDirectives(response.header('cache-control'));
  const isAllowed = ['public', 's-maxage', 'must-revalidate'].some((name) => directives.has(name));
  return isAllowed ? undefined : { code: 'authorization' };
}

/** What is meant for this visitor alone. `nonces` are those that earlier middleware had set. */
export function refusePersonalHeaders(
  res: ServerResponse,
  nonces: readonly string[],
  isIgnoredCookie: NameTest,
): Refusal | undefined {
  const cookies = linesOf(res.getHeader('set-cookie')).map(cookieName);
  const cookie = cookies.find((name) => !isIgnoredCookie(name));
  if (cookie !== undefined) return { code: 'set-cookie', detail: cookie };
  return noncesOf(res).every((nonce) => nonces.includes(nonce)) ? undefined : { code: 'nonce' };
}

export function refuseBody(
  body: Buffer,
  response: ResponseView,
  nonces: readonly string[],
  adapter: PageAdapter,
): string | undefined {
  const type = response.header('content-type');
  if (type === undefined || isText(type)) {
    const markup = body.toString('latin1');
    if (hasRenderError(markup, adapter.harmlessDigests)) return 'render-error';
    if (hasUnfinishedBoundary(markup)) return 'truncated';
    if (hasOtherNonce(markup, nonces)) return 'nonce';
  }
  return adapter.refuseBody?.(body, response);
}
