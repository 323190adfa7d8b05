// In a dry run each call runs the loader. What it would have been served is compared with the result.
import { Unkeyable } from '../keys/key-of';
import type { Difference } from '../telemetry/meter';
import { startTiming } from '../telemetry/miss-cost';
import { argumentsOf, hasSharedKey, type Call } from './call';
import type { LoadResult } from './data-store';
import { differenceOf } from './difference';
import { createDataEntry, type DataEntry } from './entry';
import { failureKindOf } from './failure';
import { lead, loadKeyOf } from './flight';
import { dropHeld, loadUncached } from './load';
import { usableEntry } from './look-up';
import { act, ageOfArguments, noteEarlyRead, noteHit } from './read';
import { takeSnapshot, type Snapshot } from './value';

type Result = LoadResult['result'];

/** A result as it was before its caller could change it: a value, or how it is none that is stored. */
type Real = Snapshot | Difference | 'outage';

function realOf({ store }: Call, result: Result): Real {
  if ('error' in result) {
    const place = 'the result, for which the loader threw';
    const excerpts = 'a value was stored, but the loader threw';
    return failureKindOf(result.error) === 'outage' ? 'outage' : { excerpts, place };
  }
  const snapshot = takeSnapshot(result.value, store.classes);
  if (!(snapshot instanceof Unkeyable)) return snapshot;
  const place = snapshot.describe('result');
  return { excerpts: `a value was stored, but now ${place}`, place };
}

/** It keeps the old entry's lifetime, or the forecast would lack the miss at its end. */
function replace(call: Call, entry: DataEntry, real: Snapshot | Difference): void {
  const { store, key } = call;
  const held = store.variants.locate(key);
  if (store.entries.peek(held) !== entry) return;
  if ('place' in real) return dropHeld(call);
  const { freshUntil, staleWhileRevalidate, staleIfError, loadMs, loader } = entry;
  const details = {
    snapshot: real,
    freshUntil,
    staleWhileRevalidate,
    staleIfError,
    loadMs,
    loader,
  };
  store.put(held, createDataEntry(entry, details), held === key && hasSharedKey(call));
}

function compare(call: Call, entry: DataEntry, real: Real): void {
  const { meter, key } = call;
  noteHit(call, entry, meter.missCost.claim(entry.loadMs));
  // To be spared an outage is no wrong result.
  if (real === 'outage') return;
  const difference = 'place' in real ? real : differenceOf(entry.snapshot, real);
  const trial = { key, sequence: entry.sequence, visitor: call.scope.request?.visitor };
  meter.compared({ ...trial, replaced: difference?.versions }, difference);
  if (difference) replace(call, entry, real);
}

/** Loads in a hit's place. The cached functions that the loader calls would not have been called. */
async function loadForHit(call: Call, onLoaded: (real: Real) => void): Promise<unknown> {
  const { scope, meter } = call;
  const inside = { ...scope, bypass: 'dry-run', calling: 'loader' } as const;
  const timeSinceStart = startTiming();
  let result: Result;
  try {
    result = { value: await loadUncached({ ...call, args: argumentsOf(call) }, inside) };
    meter.noteTiming(timeSinceStart(), 0);
  } catch (error) {
    result = { error };
  }
  onLoaded(realOf(call, result));
  if ('error' in result) throw result.error;
  return result.value;
}

function loadBesideEntry(call: Call, entry: DataEntry): Promise<unknown> {
  call.scope.dependencies?.add(entry.tags, entry.freshUntil);
  return loadForHit(call, (real) => compare(call, entry, real));
}

/** No caller waits for another's load. Each is counted once that has ended. */
function loadBesideFlight(call: Call): Promise<unknown> {
  const landing = call.store.entries.flights.join(loadKeyOf(call));
  function count(real: Real): void {
    const entry = usableEntry(call);
    if (entry) compare(call, entry, real);
    else call.meter.miss();
  }
  return loadForHit(call, (real) => void landing.then(() => count(real)));
}

export async function readInDryRun(call: Call): Promise<unknown> {
  noteEarlyRead(call);
  const entry = usableEntry(call);
  const isLoading = call.store.entries.flights.has(loadKeyOf(call));
  if (entry && (entry.freshUntil > Date.now() || isLoading)) return loadBesideEntry(call, entry);
  if (isLoading) return loadBesideFlight(call);

  call.since = ageOfArguments(call);
  const obtained = await lead(call);
  if (!('loaded' in obtained)) return loadBesideEntry(call, obtained);
  // This load has taken the place of a stale entry's refresh.
  if (entry) compare(call, entry, realOf(call, obtained.loaded.result));
  return act(call, { kind: entry ? 'compared' : 'miss', ...obtained });
}
