// Whether two renders gave the same answer.
import { createHash } from 'node:crypto';
import { placeOfDifference, quoteDifference } from '../../react-output/difference';
import { hasSeveralParts, withSortedParts } from '../../react-output/stream-order';
import type { Difference } from '../../telemetry/meter';
import type { PageAdapter } from '../adapter';
import { fillBody, markFor } from '../gaps/fill';
import type { Content } from '../storage/page';

/** They differ between two renders of one page, and say nothing of the visitor. */
const TIMING_HEADERS = /^(date|expires|last-modified|x-response-time|x-runtime)$/i;

/** What sorting has put in for a streamed part or a gap. */
const OWN_MARKS = /\0(part \d+:|\d+\0)?/g;

/** The gaps move with the parts, so they are marked in place. */
function sortedBody({ head, body }: Content, adapter: PageAdapter): Buffer {
  const count = Math.max(0, ...new Set(head.gaps.map(([, index]) => index + 1)));
  const marks = Array.from({ length: count }, (_, index) => markFor(index));
  const marked = fillBody({ body, gaps: head.gaps }, marks).toString('latin1');
  const [, type] =
    Object.entries(head.headers).find(([name]) => /^content-type$/i.test(name)) ?? [];
  const markup = adapter.withSortedData?.(marked, String(type)) ?? marked;
  return Buffer.from(withSortedParts(markup), 'latin1');
}

/** All but the body and the places of its gaps. */
function headOf({ head }: Content, places: unknown): string {
  const { status, statusMessage, headers, appended, removed, sources } = head;
  const lasting = Object.entries(headers).filter(([name]) => !TIMING_HEADERS.test(name));
  return JSON.stringify([status, statusMessage, lasting, appended, removed, places, ...sources]);
}

/** With `isSorted`, it does not depend on the order in which the parts of a stream came. */
export function hashOf(content: Content, adapter: PageAdapter, isSorted = false): string {
  const { gaps } = content.head;
  const bytes = isSorted ? sortedBody(content, adapter) : content.body;
  const places = isSorted ? gaps.length : gaps;
  return createHash('sha256')
    .update(headOf(content, places))
    .update(adapter.comparable?.(bytes) ?? bytes)
    .digest('base64url');
}

/** Hashing the body is much of a miss's cost, so it is done once, and only for a comparison. */
export function fingerprintOf(content: Content, adapter: PageAdapter): string {
  const mayBeReordered = (): boolean =>
    adapter.withSortedData !== undefined || hasSeveralParts(content.body);
  return (content.head.fingerprint ||= hashOf(content, adapter, mayBeReordered()));
}

export function isSameAnswer(a: Content, b: Content, adapter: PageAdapter): boolean {
  const isCopy = a.body.equals(b.body) && headOf(a, a.head.gaps) === headOf(b, b.head.gaps);
  return isCopy || fingerprintOf(a, adapter) === fingerprintOf(b, adapter);
}

function partsOfHead({ head }: Content): Map<string, string> {
  const removed = head.removed.map((name) => [name, '(removed)'] as const);
  const headers = [...Object.entries(head.headers), ...head.appended, ...removed];
  const lasting = headers.filter(([name]) => !TIMING_HEADERS.test(name));
  return new Map([
    ['the status', `${head.status} ${head.statusMessage}`],
    ...lasting.map(([name, value]) => [`the ${name.toLowerCase()} header`, String(value)] as const),
  ]);
}

/** What is compared of the body, so that neither a stream's order nor a render's id is quoted. */
function comparableText(content: Content, adapter: PageAdapter): string {
  const sorted = sortedBody(content, adapter);
  return (adapter.comparable?.(sorted) ?? sorted).toString().replace(OWN_MARKS, '');
}

/** For two answers that are not the same. */
export function differenceOf(stored: Content, real: Content, adapter: PageAdapter): Difference {
  const [before, now] = [partsOfHead(stored), partsOfHead(real)];
  for (const place of new Set([...before.keys(), ...now.keys()])) {
    const values = [before.get(place) ?? '', now.get(place) ?? ''] as const;
    if (values[0] === values[1]) continue;
    const { excerpts, versions } = quoteDifference(...values);
    return { excerpts: `in ${place}, ${excerpts}`, versions, place };
  }
  const texts = [comparableText(stored, adapter), comparableText(real, adapter)] as const;
  if (texts[0] !== texts[1]) {
    return { ...quoteDifference(...texts), place: placeOfDifference(...texts) };
  }
  const heads = [headOf(stored, stored.head.gaps), headOf(real, real.head.gaps)] as const;
  return { ...quoteDifference(...heads), place: 'the order or spelling of the headers' };
}
