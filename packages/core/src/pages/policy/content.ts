import { createHash } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { PageAdapter } from '../config/adapter';
import { parseDirectives } from '../http/cache-control';
import { isText } from '../http/encodings';
import {
  mergeTokens,
  textOf,
  tokensOf,
  valueOf,
  type Fields,
  type ResponseHead,
} from '../http/fields';
import { cutNonces, fillGaps, markNonces } from '../http/nonces';
import type { Content, HeaderLines, PageHead, Swap } from '../storage/page';
import { REQUEST_ID_HEADERS } from '../config/defaults';
import { isTraceName } from './swaps';
import { MAX_COMPRESSED_GAPS } from '../limits';
import { hasSeveralParts, withSortedParts } from '../../react-output/stream-order';

const MIN_COMPRESSED_BYTES = 1024;

/** RFC 9111 3.1, cookies, and the headers that are made anew for each hit. */
const NOT_STORED = new Set([
  ...['connection', 'keep-alive', 'proxy-connection', 'te', 'transfer-encoding', 'upgrade'],
  ...['proxy-authenticate', 'proxy-authentication-info', 'proxy-authorization'],
  ...['set-cookie', 'set-cookie2', 'age', 'content-length', 'content-encoding', 'etag', 'vary'],
  'server-timing',
]);

/** They differ between two renders of one page, and say nothing of the visitor. */
const TIMING_HEADERS = /^(date|expires|last-modified|x-response-time|x-runtime)$/i;

/** They describe the exact bytes, which compression would change. */
const DIGEST_HEADERS = ['content-digest', 'repr-digest', 'digest', 'content-md5', 'content-range'];

/** What `lines` adds to the end of `earlier`, or `undefined` if it replaces it. */
function addedLines(earlier: string[], lines: string[]): string[] | undefined {
  if (earlier.every((line, index) => line === lines[index])) return lines.slice(earlier.length);
  const prefix = `${earlier.join(', ')},`;
  const text = lines.join(', ');
  return text.startsWith(prefix) ? [text.slice(prefix.length).trim()] : undefined;
}

/** An id that the app made up for one request is dropped. One that it copied is swapped. */
function isOwnId(name: string, markedLines: string[]): boolean {
  return REQUEST_ID_HEADERS.includes(name) && !markedLines.join().includes('\0');
}

/** The app's changes to `baseline`, the headers that earlier middleware had set. */
function changesTo(
  baseline: Fields,
  { fields, restated = [] }: ResponseHead,
  nonces: readonly string[],
): { set: HeaderLines[]; appended: HeaderLines[]; removed: string[] } {
  const hopByHop = tokensOf(textOf(fields, 'connection'));
  const isStored = (key: string): boolean =>
    !NOT_STORED.has(key) && !hopByHop.includes(key) && !isTraceName(key);
  const mark = (lines: string[]): string[] => lines.map((line) => markNonces(line, nonces));
  const set: HeaderLines[] = [];
  const appended: HeaderLines[] = [];
  for (const [key, { name, lines }] of fields) {
    if (!isStored(key)) continue;
    const earlier = restated.includes(key) ? undefined : baseline.get(key);
    const added = earlier && addedLines(earlier.lines, lines);
    if (added?.length === 0) continue;
    // The status of a cache behind this one is part of a list that each hit adds to.
    if (key === 'cache-status') appended.push(['Cache-Status', added ?? lines]);
    else if (added) appended.push([name, mark(added)]);
    else if (!isOwnId(key, mark(lines))) set.push([name, mark(lines)]);
  }
  const removed = [...baseline.keys()].filter((key) => isStored(key) && !fields.has(key));
  return { set, appended, removed };
}

export function hasDigest(fields: Fields): boolean {
  return DIGEST_HEADERS.some((name) => fields.has(name));
}

export function isEncoded(fields: Fields): boolean {
  return tokensOf(textOf(fields, 'content-encoding')).some((coding) => coding !== 'identity');
}

function isCompressible(fields: Fields, body: Buffer): boolean {
  return (
    body.length > MIN_COMPRESSED_BYTES &&
    isText(textOf(fields, 'content-type')) &&
    !parseDirectives(textOf(fields, 'cache-control')).has('no-transform') &&
    !hasDigest(fields)
  );
}

/** A client counts `Expires` from `Date` and then takes `Age` off, so a hit needs the first `Date`. */
function needsDate(fields: Fields): boolean {
  if (!fields.has('expires') || fields.has('date')) return false;
  return !parseDirectives(textOf(fields, 'cache-control')).has('max-age');
}

/** A strong tag names exact bytes (RFC 9110 8.8.1), so what we encode or decode gets a weak one. */
function weaken(etag: string): string {
  return etag.startsWith('"') ? `W/${etag}` : etag;
}

/** The gaps move with the parts, so they are marked in place. */
function sortedBody({ head, body }: Content, adapter?: PageAdapter): Buffer {
  const count = Math.max(0, ...new Set(head.gaps.map(([, index]) => index + 1)));
  const marks = Array.from({ length: count }, (_, index) => `\0${index}\0`);
  const marked = fillGaps(body, head.gaps, marks).toString('latin1');
  const [, type] =
    Object.entries(head.headers).find(([name]) => /^content-type$/i.test(name)) ?? [];
  const markup = adapter?.withSortedData?.(marked, String(type)) ?? marked;
  return Buffer.from(withSortedParts(markup), 'latin1');
}

/** Equal for two renders that gave the same answer. With `maySort`, in whatever order it streamed. */
export function fingerprintOf(content: Content, adapter?: PageAdapter, maySort = true): string {
  const { status, statusMessage, headers, appended, removed, gaps, swaps = [] } = content.head;
  const lasting = Object.entries(headers).filter(([name]) => !TIMING_HEADERS.test(name));
  const isSorted = maySort && (adapter?.withSortedData || hasSeveralParts(content.body));
  const bytes = isSorted ? sortedBody(content, adapter) : content.body;
  const places = isSorted ? gaps.length : gaps;
  return createHash('sha256')
    .update(JSON.stringify([status, statusMessage, lasting, appended, removed, places, ...swaps]))
    .update(adapter?.comparable?.(bytes) ?? bytes)
    .digest('base64url');
}

/** Turns the app's answer into what can be sent to any request. `plain` is the decoded body. */
export function contentOf(
  response: ResponseHead,
  plain: Buffer,
  request: {
    baseline: Fields;
    nonces: readonly string[];
    adapter?: PageAdapter;
    isCompared?: boolean;
    swaps?: Swap[];
  },
): Content {
  const { status, statusMessage = '', fields } = response;
  const { set, appended, removed } = changesTo(request.baseline, response, request.nonces);
  const [body, gaps] = cutNonces(plain, request.nonces);
  const isMarked = ([, lines]: HeaderLines): boolean => lines.some((line) => line.includes('\0'));
  const hasNonce = gaps.length > 0 || set.some(isMarked) || appended.some(isMarked);
  const mayCompress = isCompressible(fields, body) && gaps.length <= MAX_COMPRESSED_GAPS;

  if (needsDate(fields)) set.push(['Date', [new Date(Date.now()).toUTCString()]]);
  const vary = textOf(fields, 'vary') ?? '';

  const head: PageHead = {
    status,
    statusMessage: statusMessage === STATUS_CODES[status] ? '' : statusMessage,
    headers: Object.fromEntries(set.map(([name, lines]) => [name, valueOf(lines)])),
    appended,
    removed,
    vary: mayCompress ? mergeTokens(vary, 'Accept-Encoding') : vary,
    etag: '',
    encodedEtag: '',
    lastModified: textOf(fields, 'last-modified') ?? '',
    compressible: mayCompress && !hasNonce,
    compressibleWithGaps: (mayCompress && hasNonce) || undefined,
    swaps: request.swaps,
    statesLength: fields.has('content-length'),
    isUtf8: response.isUtf8,
    hasNonce,
    gaps,
    fingerprint: '',
  };
  const content = { head, body, encoded: {} };
  // Hashing the body is much of a miss's cost, and is needed only to compare it or to tag it.
  const { isCompared = true, adapter } = request;
  if (isCompared || !fields.has('etag')) {
    head.fingerprint = fingerprintOf(content, adapter, isCompared);
  }
  if (!hasNonce) {
    const etag = textOf(fields, 'etag') ?? `W/"${head.fingerprint.slice(0, 27)}"`;
    head.etag = isEncoded(fields) ? weaken(etag) : etag;
    head.encodedEtag = weaken(etag);
  }
  return content;
}
