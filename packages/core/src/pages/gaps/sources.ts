// Which values of an answer belong to one request, and where a hit gets its own.
import { randomBytes } from 'node:crypto';
import type { Reason } from '../../telemetry/reasons';
import { REQUEST_ID_HEADERS } from '../config/defaults';
import { readerOf, textOf, type Fields, type HeaderReader } from '../http/fields';
import { areWellFormed, noncesOf } from '../http/nonces';
import type { RequestHead } from '../http/target';

/** Where the value for a gap comes from: an id in a header, a new random nonce, or a member's string. */
export type GapSource =
  | { from: 'response' | 'request'; header: string }
  | { from: 'random'; length: number }
  | { from: 'personal'; field: number };

/** A page's values are the nonces of earlier middleware, whose number is in its key, and then these. */
export interface GapValue {
  source: GapSource;
  /** What it was in the request that rendered the page. */
  value: string;
}

/** What a hit can fill its gaps from. */
export interface Recipient {
  head: RequestHead;
  /** The headers of earlier middleware. */
  earlier: HeaderReader;
  /** The CSP nonces in those. */
  nonces: readonly string[];
  /** The strings that the rule's `personal` gave. */
  personal?: readonly string[];
}

/** Long enough not to be in a page by chance, and safe to put anywhere in one. */
const ID = /^[\w-]{16,128}$/;
/** An id of another form is not cut out. From this length on, it is not left in a page either. */
const SHORTEST_TELLING_ID = 8;
const OWN_NONCE_LENGTHS = { min: 16, max: 1024 };

interface Answer {
  fields: Fields;
  /** The headers of earlier middleware. */
  baseline: Fields;
  body: Buffer;
}

/** A client that chooses a value could choose what is cut out of everyone's page. */
function cameFromClient(
  value: string,
  { url, headers, sentHeaders = headers }: RequestHead,
): boolean {
  return url.includes(value) || Object.values(sentHeaders).some((text) => text?.includes(value));
}

function idsOf(
  { fields, baseline }: Answer,
  head: RequestHead,
): { value: string; source?: GapSource }[] {
  const ids = new Map<string, GapSource | undefined>();
  for (const header of REQUEST_ID_HEADERS) {
    const candidates = [
      { value: textOf(baseline, header), source: { from: 'response', header } as const },
      { value: head.headers[header], source: { from: 'request', header } as const },
      // No hit could know what the app would have made up.
      { value: textOf(fields, header), source: undefined },
    ];
    for (const { value, source } of candidates) {
      if (typeof value !== 'string' || value.length < SHORTEST_TELLING_ID || ids.get(value))
        continue;
      ids.set(value, ID.test(value) ? source : undefined);
    }
  }
  return Array.from(ids, ([value, source]) => ({ value, source }));
}

/** The request ids that an answer repeats, and the nonces that the app made for it. */
export function findGapValues(
  answer: Answer,
  { head, nonces }: Pick<Recipient, 'head' | 'nonces'>,
): GapValue[] | Reason {
  const { fields, baseline, body } = answer;
  const found: GapValue[] = [];
  const appsOwn = [...fields.keys()].filter(
    (name) => textOf(fields, name) !== textOf(baseline, name),
  );
  for (const { value, source } of idsOf(answer, head)) {
    const places = appsOwn.filter((name) => textOf(fields, name)?.includes(value));
    const isInPage =
      body.includes(value) || places.some((name) => !REQUEST_ID_HEADERS.includes(name));
    if (isInPage && (!source || cameFromClient(value, head))) return { code: 'request-id' };
    if (source && (isInPage || places.length > 0)) found.push({ source, value });
  }

  const own = noncesOf(readerOf(fields)).filter((nonce) => !nonces.includes(nonce));
  for (const value of own) {
    const { length } = value;
    const fits = length >= OWN_NONCE_LENGTHS.min && length <= OWN_NONCE_LENGTHS.max;
    if (!fits || !areWellFormed([value]) || cameFromClient(value, head)) return { code: 'nonce' };
    found.push({ source: { from: 'random', length }, value });
  }
  return found;
}

/** It has the length of the one it replaces, for a page may state the length of text around it. */
function randomNonce(length: number): string {
  return randomBytes(length).toString('base64').replace(/[+/]/g, 'A').slice(0, length);
}

function valueFrom(source: GapSource, { head, earlier, personal }: Recipient): string | undefined {
  if (source.from === 'personal') return personal?.[source.field];
  if (source.from === 'random') return randomNonce(source.length);
  const { from, header } = source;
  const id = from === 'request' ? head.headers[header] : earlier.getHeader(header);
  return typeof id === 'string' && ID.test(id) ? id : undefined;
}

/** What a hit puts in a page's gaps. `undefined` if the request lacks an id that the page needs. */
export function valuesFor(
  sources: readonly GapSource[],
  recipient: Recipient,
): readonly string[] | undefined {
  if (sources.length === 0) return recipient.nonces;
  const values = sources.map((source) => valueFrom(source, recipient));
  return values.every((value) => value !== undefined)
    ? [...recipient.nonces, ...values]
    : undefined;
}
