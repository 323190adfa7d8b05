// The answer to one request from a stored page.
import type { IncomingHttpHeaders } from 'node:http';
import fresh from 'fresh';
import { fillBody, fillLine, mapLines } from '../gaps/fill';
import { canGzipInPieces, joinPieces } from '../gaps/gzip';
import type { Recipient } from '../gaps/sources';
import { withEarlierStatuses } from '../http/cache-status';
import { negotiate, type Coding } from '../http/encodings';
import { linesOf, mergeTokens, valueOf, type HeaderValues } from '../http/fields';
import { BODY_HEADERS, isConditional, type RequestHead } from '../http/target';
import { isMadeUp } from './content';
import type { Content, PageHead } from '../storage/page';

export interface Reply {
  status: number;
  /** They take the place of earlier middleware's headers of the same names. */
  headers: HeaderValues;
  body: Buffer;
  /** That of the page. It says which earlier headers go, and how the app had written its own. */
  origin: PageHead;
  /** The same as the app gave it, with nothing that holds only for these very bytes. */
  plain(): Reply;
}

/** What differs from one hit on a page to the next. */
export interface Occasion {
  /** For the page's gaps. */
  values: readonly string[];
  ageMs: number | undefined;
  cacheStatus: string;
}

const NO_BODY = Buffer.alloc(0);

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

export function codingFor({ headers }: RequestHead, head: PageHead): Coding | undefined {
  if (!head.isCompressible || (head.hasGaps && !canGzipInPieces)) return undefined;
  return negotiate(headers['accept-encoding'] as string, head.hasGaps ? 'gzip' : undefined);
}

/** Node keeps the array that it is given, and `appendHeader` adds to it. */
function copyOf(headers: HeaderValues): HeaderValues {
  const copy = Object.assign({}, headers);
  for (const name in headers) {
    const value = headers[name];
    if (typeof value === 'object') copy[name] = [...value];
  }
  return copy;
}

function headersFor({ earlier }: Recipient, head: PageHead, occasion: Occasion): HeaderValues {
  const { values, ageMs, cacheStatus } = occasion;
  const fill = (line: string): string => fillLine(line, values);
  const headers = head.hasGaps ? mapLines(head.headers, fill) : copyOf(head.headers);
  for (const [name, lines] of head.appended) {
    headers[name] = valueOf([...linesOf(earlier.getHeader(name)), ...lines.map(fill)]);
  }
  if (head.vary) {
    const vary = earlier.getHeader('vary');
    headers.Vary = vary ? mergeTokens(linesOf(vary).join(', '), head.vary) : head.vary;
  }
  if (ageMs !== undefined) headers.Age = String(Math.max(0, Math.floor(ageMs / 1000)));
  // An old `Date` would give the age away all the same.
  else if (headers.Date ?? headers.date) for (const name of ['Date', 'date']) delete headers[name];
  const kept = head.removed.includes('cache-status')
    ? undefined
    : earlier.getHeader('cache-status');
  headers['Cache-Status'] = withEarlierStatuses(headers['Cache-Status'] ?? kept, cacheStatus);
  return headers;
}

function plainReplyTo(recipient: Recipient, { head, body }: Content, occasion: Occasion): Reply {
  const headers = headersFor(recipient, head, occasion);
  const filled = head.hasGaps ? fillBody({ body, gaps: head.gaps }, occasion.values) : body;
  if (head.etag && !isMadeUp(head.etag)) headers.ETag = head.etag;
  if (head.statesLength && head.status !== 204) headers['Content-Length'] = String(filled.length);
  const reply = { status: head.status, headers, body: filled, origin: head, plain: () => reply };
  return reply;
}

/** It is compressed only if that copy is ready. */
export function replyTo(recipient: Recipient, content: Content, occasion: Occasion): Reply {
  const { head, pieces } = content;
  const request = recipient.head;
  const coding = codingFor(request, head);
  const headers = headersFor(recipient, head, occasion);
  const plain = (): Reply => plainReplyTo(recipient, content, occasion);
  if (head.etag) headers.ETag = coding ? head.encodedEtag : head.etag;
  if (!head.hasGaps && clientHas(request.headers, head.status, head.etag, head.lastModified)) {
    const kept = Object.entries(headers).filter(([name]) => !BODY_HEADERS.test(name));
    return { status: 304, headers: Object.fromEntries(kept), body: NO_BODY, origin: head, plain };
  }

  const { values } = occasion;
  const cut = { body: content.body, gaps: head.gaps };
  const encoded = coding && (pieces ? joinPieces(pieces, cut, values) : content.encoded[coding]);
  const body = encoded ?? (head.hasGaps ? fillBody(cut, values) : content.body);
  if (coding && encoded) headers['Content-Encoding'] = coding;
  if (head.status !== 204) headers['Content-Length'] = String(body.length);
  const sent = request.method === 'HEAD' ? NO_BODY : body;
  return { status: head.status, headers, body: sent, origin: head, plain };
}
