import { STATUS_CODES } from 'node:http';
import type { PageAdapter } from '../adapter';
import { parseDirectives } from '../http/cache-control';
import { isText } from '../http/encodings';
import {
  linesOf,
  mergeTokens,
  textOf,
  tokensOf,
  valueOf,
  type Fields,
  type HeaderReader,
  type ResponseHead,
} from '../http/fields';
import { cutLine } from '../gaps/cut';
import type { CutBody } from '../gaps/fill';
import type { GapSource } from '../gaps/sources';
import type { Content, HeaderLines, PageHead } from '../storage/page';
import { REQUEST_ID_HEADERS } from '../config/defaults';
import { MAX_COMPRESSED_GAPS } from '../limits';
import { fingerprintOf, hashOf } from './compare';
import { isTraceName } from './trace-tags';

const MIN_COMPRESSED_BYTES = 1024;

/** RFC 9111 3.1, cookies, and the headers that are made anew for each hit. */
const NOT_STORED = new Set([
  ...['connection', 'keep-alive', 'proxy-connection', 'te', 'transfer-encoding', 'upgrade'],
  ...['proxy-authenticate', 'proxy-authentication-info', 'proxy-authorization'],
  ...['set-cookie', 'set-cookie2', 'age', 'content-length', 'content-encoding', 'etag', 'vary'],
  'server-timing',
]);

/** They describe the exact bytes, which compression would change. */
export const DIGEST_HEADERS = [
  'content-digest',
  'repr-digest',
  'digest',
  'content-md5',
  'content-range',
];

/** What `lines` adds to the end of `earlier`, or `undefined` if it replaces it. */
function addedLines(earlier: string[], lines: string[]): string[] | undefined {
  if (earlier.every((line, index) => line === lines[index])) return lines.slice(earlier.length);
  const prefix = `${earlier.join(', ')},`;
  const text = lines.join(', ');
  return text.startsWith(prefix) ? [text.slice(prefix.length).trim()] : undefined;
}

/** An id that the app made up for one request is dropped. One that it copied leaves a gap. */
function isOwnId(name: string, markedLines: string[]): boolean {
  return REQUEST_ID_HEADERS.includes(name) && !markedLines.join().includes('\0');
}

/** The app's changes to `baseline`, the headers that earlier middleware had set. */
function changesTo(
  baseline: Fields,
  { fields, restated = [] }: ResponseHead,
  values: readonly string[],
): { set: HeaderLines[]; appended: HeaderLines[]; removed: string[] } {
  const hopByHop = tokensOf(textOf(fields, 'connection'));
  const isStored = (key: string): boolean =>
    !NOT_STORED.has(key) && !hopByHop.includes(key) && !isTraceName(key);
  const mark = (lines: string[]): string[] => lines.map((line) => cutLine(line, values));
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

/**
 * The earlier headers that the answer does not show the app's own to prevail over: they had the same
 * value, or were absent.
 */
function assumedIn(
  baseline: Fields,
  { fields, mayBeRestated = [] }: ResponseHead,
): HeaderLines[] | undefined {
  const isUnproven = (key: string): boolean =>
    !baseline.has(key) || textOf(baseline, key) === textOf(fields, key);
  const keys = mayBeRestated.filter((key) => !NOT_STORED.has(key) && isUnproven(key));
  return keys.length > 0 ? keys.map((key) => [key, baseline.get(key)?.lines ?? []]) : undefined;
}

/** Whether earlier middleware has set all that the page counts on. */
export function meetsAssumptions(assumed: HeaderLines[], earlier: HeaderReader): boolean {
  const isMet = ([name, lines]: HeaderLines): boolean =>
    linesOf(earlier.getHeader(name)).join(', ') === lines.join(', ');
  return assumed.every(isMet);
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
export function weaken(etag: string): string {
  return etag.startsWith('"') ? `W/${etag}` : etag;
}

/** How an answer came about. */
interface Origin {
  /** The headers of earlier middleware. */
  baseline: Fields;
  /** What was cut out of the body, and where the later of those values come from. */
  values: readonly string[];
  sources: GapSource[];
  adapter: PageAdapter;
  /** Whether key verification will ask for its fingerprint. */
  isCompared: boolean;
}

/** Turns the app's answer, with its decoded body, into what can be sent to any request. */
export function contentOf(
  response: ResponseHead,
  { body, gaps }: CutBody,
  origin: Origin,
): Content {
  const { status, statusMessage = '', fields } = response;
  const { set, appended, removed } = changesTo(origin.baseline, response, origin.values);
  const isMarked = ([, lines]: HeaderLines): boolean => lines.some((line) => line.includes('\0'));
  const hasGaps = gaps.length > 0 || set.some(isMarked) || appended.some(isMarked);
  const mayCompress = isCompressible(fields, body) && gaps.length <= MAX_COMPRESSED_GAPS;

  if (needsDate(fields)) set.push(['Date', [new Date(Date.now()).toUTCString()]]);
  const vary = textOf(fields, 'vary') ?? '';

  const head: PageHead = {
    status,
    statusMessage: statusMessage === STATUS_CODES[status] ? '' : statusMessage,
    headers: Object.fromEntries(set.map(([name, lines]) => [name, valueOf(lines)])),
    appended,
    removed,
    assumed: assumedIn(origin.baseline, response),
    form: response.form,
    vary: mayCompress ? mergeTokens(vary, 'Accept-Encoding') : vary,
    etag: '',
    encodedEtag: '',
    lastModified: textOf(fields, 'last-modified') ?? '',
    isCompressible: mayCompress,
    statesLength: fields.has('content-length'),
    isUtf8: response.isUtf8,
    hasGaps,
    gaps,
    sources: origin.sources,
    fingerprint: '',
  };
  const content = { head, body, encoded: {} };
  if (origin.isCompared) fingerprintOf(content, origin.adapter);
  const etag = hasGaps ? '' : (textOf(fields, 'etag') ?? '');
  head.etag = isEncoded(fields) ? weaken(etag) : etag;
  head.encodedEtag = weaken(etag);
  return content;
}

/** Whether `ensureEtag` has made it. */
export function isMadeUp(etag: string): boolean {
  return /^W\/"[\w-]{27}"$/.test(etag);
}

/** Gives a page without an `ETag` its own. That takes a hash of the body, and only a hit needs it. */
export function ensureEtag(content: Content, adapter: PageAdapter): void {
  const { head } = content;
  if (head.etag || head.hasGaps) return;
  const hash = head.fingerprint || hashOf(content, adapter);
  head.etag = head.encodedEtag = `W/"${hash.slice(0, 27)}"`;
}
