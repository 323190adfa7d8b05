// What belongs to one request, and so is cut out of a page or dropped from it.
import { createHash, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { Reason } from '../../telemetry/reasons';
import { REQUEST_ID_HEADERS, TRACE_NAMES } from '../config/defaults';
import { compileNames } from '../config/name-patterns';
import { textOf, type Fields } from '../http/fields';
import { areSwappable, noncesOf } from '../http/nonces';
import type { RequestHead } from '../http/target';
import type { Swap } from '../storage/page';

/** Long enough not to be in a page by chance, and safe to put anywhere in one. */
const ID = /^[\w-]{16,128}$/;
/** An id of another form is not swapped. From this length on, it is not left in a page either. */
const SHORTEST_TELLING_ID = 8;
const OWN_NONCE_LENGTHS = { min: 16, max: 1024 };

export const isTraceName = compileNames(TRACE_NAMES, 'ignoreHeaders', 'i');

const NAMED_TAG = /<meta\s[^<>]{0,512}?\bname=(["']?)([\w-]{1,64})\1(?=[\s/>])[^<>]*>/gi;
/** Where they are looked for in a page with no `head`. */
const HEADLESS_SEARCH_BYTES = 8192;

export interface Swapped {
  swap: Swap;
  /** What it was in the request that rendered the page. */
  value: string;
}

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

function idsOf({ fields, baseline }: Answer, head: RequestHead): { value: string; swap?: Swap }[] {
  const ids = new Map<string, Swap | undefined>();
  for (const header of REQUEST_ID_HEADERS) {
    const found = [
      { value: textOf(baseline, header), swap: { from: 'response', header } as const },
      { value: head.headers[header], swap: { from: 'request', header } as const },
      // No hit could know what the app would have made up.
      { value: textOf(fields, header), swap: undefined },
    ];
    for (const { value, swap } of found) {
      if (typeof value !== 'string' || value.length < SHORTEST_TELLING_ID || ids.get(value))
        continue;
      ids.set(value, ID.test(value) ? swap : undefined);
    }
  }
  return Array.from(ids, ([value, swap]) => ({ value, swap }));
}

/** The request ids that an answer repeats, and the nonces that the app made for it. */
export function determineSwaps(
  answer: Answer,
  { head, nonces }: { head: RequestHead; nonces: readonly string[] },
): Swapped[] | Reason {
  const { fields, baseline, body } = answer;
  const swapped: Swapped[] = [];
  const appsOwn = [...fields.keys()].filter(
    (name) => textOf(fields, name) !== textOf(baseline, name),
  );
  for (const { value, swap } of idsOf(answer, head)) {
    const places = appsOwn.filter((name) => textOf(fields, name)?.includes(value));
    const isInPage =
      body.includes(value) || places.some((name) => !REQUEST_ID_HEADERS.includes(name));
    if (isInPage && (!swap || cameFromClient(value, head))) return { code: 'request-id' };
    if (swap && (isInPage || places.length > 0)) swapped.push({ swap, value });
  }

  const own = noncesOf((name) => textOf(fields, name)).filter((nonce) => !nonces.includes(nonce));
  for (const value of own) {
    const { length } = value;
    const fits = length >= OWN_NONCE_LENGTHS.min && length <= OWN_NONCE_LENGTHS.max;
    if (!fits || !areSwappable([value]) || cameFromClient(value, head)) return { code: 'nonce' };
    swapped.push({ swap: { from: 'random', length }, value });
  }
  return swapped;
}

const INLINE_START = /<(script|style)\b[^<>]*>/gi;
const HASH_SOURCE = /\bsha(256|384|512)-/i;

/** Whether a policy names the hash of a script or a style sheet that a swap would change. */
export function breaksHash({ fields, body }: Omit<Answer, 'baseline'>, values: string[]): boolean {
  const policies = [...fields].filter(([name]) => name.startsWith('content-security-policy'));
  const sources = policies.flatMap(([, { lines }]) => lines).join();
  if (!HASH_SOURCE.test(sources) && !body.includes('http-equiv')) return false;
  const text = body.toString('latin1');
  for (const { 0: tag, 1: name, index } of text.matchAll(INLINE_START)) {
    const start = index + tag.length;
    const end = text.indexOf(`</${name}`, start);
    if (end < 0) break;
    const inline = body.subarray(start, end);
    if (!values.some((value) => inline.includes(value))) continue;
    const hashes = ['sha256', 'sha384', 'sha512'].map((algorithm) =>
      createHash(algorithm).update(inline).digest('base64'),
    );
    if (hashes.some((hash) => sources.includes(hash) || text.includes(hash))) return true;
  }
  return false;
}

/** It has the length of the one it replaces, for a page may state the length of text around it. */
function randomNonce(length: number): string {
  return randomBytes(length).toString('base64').replace(/[+/]/g, 'A').slice(0, length);
}

/** What a hit puts in for each swap. `undefined` if the request lacks an id that the page needs. */
export function valuesFor(
  swaps: readonly Swap[],
  request: IncomingHttpHeaders,
  response: { getHeader(name: string): unknown },
): string[] | undefined {
  const values: string[] = [];
  for (const swap of swaps) {
    if (swap.from === 'random') {
      values.push(randomNonce(swap.length));
      continue;
    }
    const id = swap.from === 'request' ? request[swap.header] : response.getHeader(swap.header);
    if (typeof id !== 'string' || !ID.test(id)) return undefined;
    values.push(id);
  }
  return values;
}

/** These tags tie the browser's trace to the request that rendered the page. */
export function withoutTraceTags(html: Buffer): Buffer {
  const headEnd = html.indexOf('</head>');
  const end = headEnd < 0 ? Math.min(html.length, HEADLESS_SEARCH_BYTES) : headEnd;
  const start = html.toString('latin1', 0, end);
  const rest = start.replace(NAMED_TAG, (tag, _quote, name: string) =>
    isTraceName(name) ? '' : tag,
  );
  if (rest.length === start.length) return html;
  return Buffer.concat([Buffer.from(rest, 'latin1'), html.subarray(end)]);
}
