import { ownBuffer } from '../../util/buffers';
import type { Entry, EntryMeta } from '../../cache/entry';
import { detach, stringBytes } from '../../util/strings';
import type { Coding } from '../http/encodings';
import type { CutBody, Gap } from '../gaps/fill';
import type { GapSource } from '../gaps/sources';
import { linesOf, type BodyForm, type HeaderValues } from '../http/fields';
import { nextSequence } from '../../util/sequence';
import type { Evidence } from './evidence';
import { describeSharing, type Note, type Sharing } from './sharing';
import type { VariantIndex } from './variant-index';
import type { GzipPieces } from '../gaps/gzip';

export type HeaderLines = [name: string, lines: string[]];

/** A page's status and headers, and what is known of its body. It is JSON, and is stored as such. */
export interface PageHead {
  status: number;
  /** Empty for the usual one. */
  statusMessage: string;
  /** What the code behind the cache set, apart from the headers that have fields below. */
  headers: HeaderValues;
  /** Lines that it added to a header of earlier middleware. */
  appended: HeaderLines[];
  /** Headers of earlier middleware that it removed. */
  removed: string[];
  /** What earlier middleware had for headers that it may have set too. The page is only for requests with the same. */
  assumed?: HeaderLines[];
  /** Absent where the app wrote to the server's own response. */
  form?: BodyForm;
  /** The `Vary` to send, or the empty string. */
  vary: string;
  /** The app's `ETag`, or else one that is made from the body for the first hit. Empty if the page has gaps. */
  etag: string;
  /** The `ETag` of the compressed copies. */
  encodedEtag: string;
  lastModified: string;
  isCompressible: boolean;
  /** Whether the app set `Content-Length` itself. */
  statesLength: boolean;
  /** Whether Node wrote the headers as UTF-8. */
  isUtf8?: boolean;
  /** Whether the body or a header has any. */
  hasGaps: boolean;
  /** Those of the body. */
  gaps: Gap[];
  /** What goes into them, after the nonces of earlier middleware. */
  sources: GapSource[];
  /** Equal for two renders that gave the same answer. It is empty until a comparison needs it. */
  fingerprint: string;
}

/** Times are by `Date.now()`. */
export interface Lifetime {
  /** When the page's `Age` was zero. */
  bornAt: number;
  freshUntil: number;
  /** The end of `staleWhileRevalidate`. */
  refreshUntil: number;
  /** The end of `staleIfError`. */
  fallbackUntil: number;
  /** The request headers with which the app can be asked whether the page still holds. */
  validators: Record<string, string> | null;
}

/** All that is needed to answer with a page. */
export interface Content {
  head: PageHead;
  /** Plain, and without the values of its gaps. */
  body: Buffer;
  /** Compressed copies, each made when it is first asked for. */
  encoded: Partial<Record<Coding, Buffer>>;
  /** The same for a page with gaps. */
  pieces?: GzipPieces;
}

export interface Page extends Entry, Content {
  path: string;
  lifetime: Lifetime;
  renderMs: number;
  /** Absent if it is for every request with its key that has no ignored parameter. */
  evidence: Evidence | undefined;
  /** Present under a rule with `personal`. */
  sharing: Sharing | undefined;
  wasHit: boolean;
  /** The sequence number of its last use, among variants. */
  usedAt: number;
  /** Whether its own `Cache-Control` gives it a lifetime. Worked out when it first matters. */
  hasMaxAge: boolean | undefined;
}

export type PageEntry = Page | VariantIndex | Note;

/** A page and its key in the cache. */
export interface Found {
  key: string;
  page: Page;
}

/** The objects and arrays of a page. bench/pages/memory.js checks these against the heap. */
const PAGE_OVERHEAD_BYTES = 900;
const HEADER_OVERHEAD_BYTES = 64;
const GAP_BYTES = 72;
const JSON_OVERHEAD_BYTES = 200;
/** A Buffer's two objects, and V8's own record of its memory. */
const BUFFER_OVERHEAD_BYTES = 300;

export function bufferBytes(buffer: Buffer): number {
  return BUFFER_OVERHEAD_BYTES + buffer.length;
}

export function cutBytes({ body, gaps }: CutBody): number {
  return bufferBytes(body) + gaps.length * GAP_BYTES;
}

function bytesOf({ head, body, encoded, pieces }: Content, path: string): number {
  const texts = [path, head.statusMessage, head.vary, head.etag, head.encodedEtag];
  texts.push(head.lastModified, ...head.removed);
  let bytes = PAGE_OVERHEAD_BYTES;
  for (const [name, value] of [
    ...Object.entries(head.headers),
    ...head.appended,
    ...(head.assumed ?? []),
  ]) {
    texts.push(name, ...linesOf(value));
    bytes += HEADER_OVERHEAD_BYTES;
  }
  for (const text of texts) bytes += stringBytes(text);
  for (const copy of Object.values(encoded)) bytes += bufferBytes(copy);
  return bytes + cutBytes({ body, gaps: head.gaps }) + (pieces ? cutBytes(pieces.cut) : 0);
}

function jsonBytes(json: object | undefined): number {
  return json ? JSON_OVERHEAD_BYTES + 3 * JSON.stringify(json).length : 0;
}

/** The copy holds no slice of a larger string, such as the request's URL or cookies. */
function copyOf<T>(json: T): T {
  return json && (JSON.parse(JSON.stringify(json)) as T);
}

export function withEvidence(page: Page, evidence: Evidence | undefined): Page {
  if (evidence === page.evidence) return page;
  const bytes = page.bytes - jsonBytes(page.evidence) + jsonBytes(evidence);
  return { ...page, bytes, evidence: copyOf(evidence) };
}

/** Its stale periods begin now, unless they have begun. Says whether one is still running. */
export function makePageStale(page: Page, now: number): boolean {
  const { lifetime } = page;
  const cut = Math.max(0, lifetime.freshUntil - now);
  page.lifetime = {
    bornAt: lifetime.bornAt,
    freshUntil: lifetime.freshUntil - cut,
    refreshUntil: lifetime.refreshUntil - cut,
    fallbackUntil: lifetime.fallbackUntil - cut,
    // The app's `ETag` may not cover what was purged.
    validators: null,
  };
  page.expiresAt = Math.max(page.lifetime.refreshUntil, page.lifetime.fallbackUntil);
  return page.expiresAt > now;
}

export function createPage(
  meta: Omit<EntryMeta, 'layer'>,
  content: Content,
  details: Pick<Page, 'path' | 'lifetime' | 'renderMs'> & { sharing?: Sharing },
): Page {
  const { sharing } = details;
  const path = detach(details.path);
  return {
    layer: 'page',
    name: meta.name,
    sequence: meta.sequence,
    expiresAt: meta.expiresAt,
    tags: meta.tags,
    bytes: bytesOf(content, path) + jsonBytes(sharing),
    path,
    remark: sharing && describeSharing(sharing),
    head: copyOf(content.head),
    body: ownBuffer(content.body),
    encoded: { ...content.encoded },
    pieces: content.pieces,
    lifetime: copyOf(details.lifetime),
    renderMs: details.renderMs,
    evidence: undefined,
    sharing: copyOf(sharing),
    wasHit: false,
    usedAt: nextSequence(),
    hasMaxAge: undefined,
  };
}
