// Decides what a call is given. It counts and starts nothing: `read.ts` acts on the decision.
import { hasWritten, wantsFresh, type Call } from './call';
import type { LoadResult } from './data-store';
import type { DataEntry } from './entry';
import { failureKindOf } from './failure';

/** An entry that may be used, or what a load came to. With `isOwn` it ran for this call. */
export type Obtained = DataEntry | { loaded: LoadResult; isOwn: boolean };

export type DataDecision =
  | { kind: 'fresh' | 'stale'; entry: DataEntry }
  | { kind: 'shared'; entry: DataEntry; loaded: LoadResult }
  | { kind: 'stand-in'; entry: DataEntry; loaded: LoadResult; isOwn: boolean; error: unknown }
  /** `compared` is a load in a dry run that has been counted as a hit. */
  | { kind: 'miss' | 'compared'; loaded: LoadResult; isOwn: boolean };

function heldEntry(
  { store, key }: Call,
  graceOf: (entry: DataEntry) => number,
): DataEntry | undefined {
  const entry = store.entries.get(store.variants.locate(key));
  return entry && entry.freshUntil + graceOf(entry) > Date.now() ? entry : undefined;
}

export function usableEntry(call: Call): DataEntry | undefined {
  return heldEntry(call, (entry) => (wantsFresh(call) ? 0 : entry.staleWhileRevalidate));
}

export function decideOn(call: Call, outcome: Obtained): DataDecision {
  if (!('loaded' in outcome)) {
    return { kind: outcome.freshUntil > Date.now() ? 'fresh' : 'stale', entry: outcome };
  }
  const { loaded, isOwn } = outcome;
  const { result, copy } = loaded;
  if ('error' in result && failureKindOf(result.error) === 'outage') {
    // Looked up only after the failure, so that a purge during the load has taken it.
    const entry = heldEntry(call, ({ staleIfError }) => (hasWritten(call) ? 0 : staleIfError));
    if (entry) return { kind: 'stand-in', entry, loaded, isOwn, error: result.error };
  }
  if (!isOwn && copy) return { kind: 'shared', entry: copy.entry, loaded };
  return { kind: 'miss', loaded, isOwn };
}
