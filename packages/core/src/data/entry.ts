// docs/contributing/formats.md describes the stored format, and test/data/fixtures has a sample.
import * as v from 'valibot';
import type { Entry, EntryMeta } from '../cache/entry';
import type { Codec } from '../cache/namespace';
import type { Classes } from '../keys/classes';
import { restore, type Snapshot } from './value';

const ENTRY_BYTES = 200;

interface Details {
  snapshot: Snapshot;
  /** By `Date.now()`. `Infinity` without a `ttl`. */
  freshUntil: number;
  /** These two are milliseconds from then. */
  staleWhileRevalidate: number;
  staleIfError: number;
  loadMs: number;
  /** A digest of the loader's source text. Next's entries, and those of earlier releases, have none. */
  loader?: string;
}

export interface DataEntry extends Entry, Details {
  wasHit: boolean;
}

function endOfUse({ freshUntil, staleWhileRevalidate, staleIfError }: Details): number {
  return freshUntil + Math.max(staleWhileRevalidate, staleIfError);
}

export function createDataEntry(
  { name, sequence, tags }: Pick<EntryMeta, 'name' | 'sequence' | 'tags'>,
  details: Details,
): DataEntry {
  const bytes = ENTRY_BYTES + details.snapshot.bytes;
  const expiresAt = endOfUse(details);
  return { layer: 'data', name, sequence, tags, expiresAt, bytes, wasHit: false, ...details };
}

const amount = v.pipe(v.number(), v.finite(), v.minValue(0));
const stored = v.object({
  kind: v.literal('data/1'),
  snapshot: v.object({
    json: v.custom<Snapshot['json']>((json) => json !== undefined),
    hasReferences: v.boolean(),
    bytes: amount,
  }),
  freshUntil: v.nullable(amount),
  staleWhileRevalidate: amount,
  staleIfError: amount,
  loadMs: amount,
  loader: v.optional(v.string()),
});

export function createDataCodec(classes: Classes): Codec<DataEntry> {
  return {
    encode({ snapshot: held, freshUntil, staleWhileRevalidate, staleIfError, loadMs, loader }) {
      const snapshot = { json: held.json, hasReferences: held.hasReferences, bytes: held.bytes };
      // JSON writes Infinity as null.
      const lifetime = { freshUntil, staleWhileRevalidate, staleIfError };
      return { data: { kind: 'data/1', snapshot, ...lifetime, loadMs, loader } };
    },
    decode({ data, ...meta }) {
      try {
        const { kind, freshUntil, ...details } = v.parse(stored, data);
        const snapshot = { ...details.snapshot, classes };
        // A later release may know more types, and another process more classes.
        restore(snapshot);
        return createDataEntry(meta, { ...details, snapshot, freshUntil: freshUntil ?? Infinity });
      } catch {
        return undefined;
      }
    },
    makeStale(entry, now) {
      entry.freshUntil = Math.min(entry.freshUntil, now);
      entry.expiresAt = endOfUse(entry);
      return entry.expiresAt > now;
    },
  };
}
