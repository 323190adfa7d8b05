import type { IncomingHttpHeaders } from 'node:http';
import fresh from 'fresh';
import { negotiate, type Coding } from '../http/encodings';
import { linesOf, mergeTokens, valueOf } from '../http/fields';
import { fillGaps, fillMarks } from '../http/nonces';
import type { Content, PageHead } from '../storage/page';
import { withEarlierStatuses } from './cache-status';
import type { Visit } from './visit';

type Headers = Record<string, string | string[]>;

export interface Reply {
  status: number;
  headers: Headers;
  body: Buffer;
}

const NO_BODY = Buffer.alloc(0);

/** A 304 describes no body (RFC 9110 15.4.5). */
export const BODY_HEADERS = /^(content-(type|length|encoding|language|range)|transfer-encoding)$/i;

export function isConditional(headers: IncomingHttpHeaders): boolean {
  return headers['if-none-match'] !== undefined || headers['if-modified-since'] !== undefined;
}

/** Whether the client already has the page with these validators. */
export function clientHas(
  request: IncomingHttpHeaders,
  status: number,
  etag?: string,
  lastModified?: string,
): boolean {
  if (status !== 200 || !isConditional(request)) return false;
  return fresh(request, { etag, 'last-modified': lastModified });
}

export function codingFor({ address }: Visit, head: PageHead): Coding | undefined {
  if (!head.compressible) return undefined;
  return negotiate(address.headers['accept-encoding'] as string | undefined);
}

function withNonces(headers: Headers, nonces: readonly string[]): Headers {
  const fill = (line: string): string => fillMarks(line, nonces);
  const entries = Object.entries(headers);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, valueOf(linesOf(value).map(fill))]),
  );
}

/** Node keeps the array that it is given, and `appendHeader` adds to it. */
function copyOf(headers: Headers): Headers {
  const copy = Object.assign({}, headers);
  for (const name in headers) {
    const value = headers[name];
    if (typeof value === 'object') copy[name] = [...value];
  }
  return copy;
}

/** Repeats what the app did to the headers of earlier middleware. Most apps do nothing. */
function amendEarlierHeaders({ res, nonces }: Visit, head: PageHead): void {
  for (const name of head.removed) res.removeHeader(name);
  for (const [name, lines] of head.appended) {
    const added = lines.map((line) => fillMarks(line, nonces));
    res.setHeader(name, valueOf([...linesOf(res.getHeader(name)), ...added]));
  }
}

/** The answer to one request from a page. It is compressed only if that copy is ready. */
export function replyWith(
  visit: Visit,
  content: Content,
  ageMs: number,
  cacheStatus: string,
): Reply {
  const { res, nonces, address } = visit;
  const { head } = content;
  const coding = codingFor(visit, head);
  const encoded = coding && content.encoded[coding];
  amendEarlierHeaders(visit, head);

  const headers = head.hasNonce ? withNonces(head.headers, nonces) : copyOf(head.headers);
  if (head.etag) headers.ETag = coding ? head.encodedEtag : head.etag;
  if (head.vary) {
    const earlier = res.getHeader('vary');
    headers.Vary = earlier ? mergeTokens(linesOf(earlier).join(', '), head.vary) : head.vary;
  }
  headers.Age = String(Math.max(0, Math.floor(ageMs / 1000)));
  headers['Cache-Status'] = withEarlierStatuses(res, cacheStatus);

  if (!head.hasNonce && clientHas(address.headers, head.status, head.etag, head.lastModified)) {
    const kept = Object.entries(headers).filter(([name]) => !BODY_HEADERS.test(name));
    return { status: 304, headers: Object.fromEntries(kept), body: NO_BODY };
  }
  const body =
    encoded ?? (head.hasNonce ? fillGaps(content.body, head.gaps, nonces) : content.body);
  if (coding && encoded) headers['Content-Encoding'] = coding;
  if (head.status !== 204) headers['Content-Length'] = String(body.length);
  if (head.statusMessage) res.statusMessage = head.statusMessage;
  return { status: head.status, headers, body: visit.req.method === 'HEAD' ? NO_BODY : body };
}
