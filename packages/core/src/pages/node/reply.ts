import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import fresh from 'fresh';
import { negotiate, type Coding } from '../http/encodings';
import { linesOf, mergeTokens, valueOf } from '../http/fields';
import { fillGaps, fillMarks } from '../http/nonces';
import type { Content, Page, PageHead } from '../storage/page';
import { HIT, withEarlierStatuses } from './cache-status';
import type { RequestHead } from '../http/target';
import { isHttp2, setStatusMessage } from './response';
import { canGzipInPieces, joinPieces } from '../http/gzip-pieces';

type Headers = Record<string, string | string[]>;

/** The request that a page is sent to. */
export interface Recipient {
  res: ServerResponse;
  head: RequestHead;
  /** What goes into the page's gaps: the nonces of earlier middleware, then the values of its swaps. */
  nonces: readonly string[];
}

interface Reply {
  status: number;
  headers: Headers;
  body: Buffer;
}

const NOT_ASCII = /[\x80-\xff]/;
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

export function codingFor(request: Recipient, head: PageHead): Coding | undefined {
  const accepted = request.head.headers['accept-encoding'] as string | undefined;
  if (head.compressibleWithGaps && canGzipInPieces) return negotiate(accepted, 'gzip');
  return head.compressible ? negotiate(accepted) : undefined;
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
function amendEarlierHeaders({ res, nonces }: Recipient, head: PageHead): void {
  for (const name of head.removed) res.removeHeader(name);
  for (const [name, lines] of head.appended) {
    const added = lines.map((line) => fillMarks(line, nonces));
    res.setHeader(name, valueOf([...linesOf(res.getHeader(name)), ...added]));
  }
}

/** The answer to one request from a page. It is compressed only if that copy is ready. */
export function replyWith(
  request: Recipient,
  content: Content,
  ageMs: number | undefined,
  cacheStatus: string,
): Reply {
  const { res, nonces } = request;
  const { head } = content;
  const coding = codingFor(request, head);
  const { pieces } = content;
  const plain = { body: content.body, gaps: head.gaps };
  const encoded = coding && (pieces ? joinPieces(pieces, plain, nonces) : content.encoded[coding]);
  amendEarlierHeaders(request, head);

  const headers = head.hasNonce ? withNonces(head.headers, nonces) : copyOf(head.headers);
  if (head.etag) headers.ETag = coding ? head.encodedEtag : head.etag;
  if (head.vary) {
    const earlier = res.getHeader('vary');
    headers.Vary = earlier ? mergeTokens(linesOf(earlier).join(', '), head.vary) : head.vary;
  }
  if (ageMs !== undefined) headers.Age = String(Math.max(0, Math.floor(ageMs / 1000)));
  // An old `Date` would give the age away all the same.
  else if (headers.Date ?? headers.date) for (const name of ['Date', 'date']) delete headers[name];
  headers['Cache-Status'] = withEarlierStatuses(res, cacheStatus);

  if (
    !head.hasNonce &&
    clientHas(request.head.headers, head.status, head.etag, head.lastModified)
  ) {
    const kept = Object.entries(headers).filter(([name]) => !BODY_HEADERS.test(name));
    return { status: 304, headers: Object.fromEntries(kept), body: NO_BODY };
  }
  const body =
    encoded ?? (head.hasNonce ? fillGaps(content.body, head.gaps, nonces) : content.body);
  if (coding && encoded) headers['Content-Encoding'] = coding;
  if (head.status !== 204) headers['Content-Length'] = String(body.length);
  if (head.statusMessage) setStatusMessage(res, head.statusMessage);
  return { status: head.status, headers, body: request.head.method === 'HEAD' ? NO_BODY : body };
}

function hasWideHeader(res: ServerResponse, page: Page): boolean {
  page.hasWideHeader ??= NOT_ASCII.test(JSON.stringify(page.head));
  if (page.hasWideHeader) return true;
  for (const name of res.getHeaderNames())
    if (NOT_ASCII.test(`${res.getHeader(name)}`)) return true;
  return false;
}

export function sendHit(request: Recipient, page: Page, ageMs: number | undefined): void {
  const { res } = request;
  // Earlier middleware may have answered, on a timeout, while this request waited.
  if (res.headersSent) return;
  const { status, headers, body } = replyWith(request, page, ageMs, HIT);
  const needsUtf8 = page.head.isUtf8 && body.length > 0 && hasWideHeader(res, page);
  if (Object.hasOwn(res, 'end')) {
    // Earlier middleware has wrapped `end`, and may do there what it could when the app called it:
    // set a header, or add to a body whose length was not stated.
    if (!page.head.statesLength && body.length > 0) delete headers['Content-Length'];
    for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
    res.statusCode = status;
  } else {
    res.writeHead(status, headers);
  }
  // Node sends the headers in the encoding of the first write, as it did on the miss.
  if (needsUtf8 && !isHttp2(res)) res.write('');
  // A server with `rejectNonStandardBodyWrites` takes even an empty Buffer for a body.
  if (body.length > 0) res.end(body);
  else res.end();
}
