// Gives a call that has a key what `look-up.ts` has decided, and counts it.
import { runInScope } from '../request/scope';
import type { Call } from './call';
import type { LoadResult } from './data-store';
import type { DataEntry } from './entry';
import { noteFailure } from './failure';
import { loadKeyOf, lead, obtain } from './flight';
import { dropHeld, load } from './load';
import { decideOn, usableEntry, type DataDecision } from './look-up';
import { withNewSignals } from './signals';
import { restore } from './value';
import { nextSequence } from '../util/sequence';

const MAX_REFRESHES = 100;

/** Arguments that are keyed exactly cannot be out of date. Others are as old as their request. */
export function ageOfArguments({ source, scope }: Call): number | undefined {
  return source.key ? (scope.sequence ?? nextSequence()) : undefined;
}

async function loadInBackground(call: Call, stale: DataEntry): Promise<void> {
  const outcome = await lead(call);
  if (!('loaded' in outcome)) return;
  const { loaded } = outcome;
  if ('error' in loaded.result) call.meter.error(loaded.result.error, 'refresh');
  // Its arguments end with their request, so the next call loads while it is there.
  if (loaded.reason?.code === 'aborted') stale.staleWhileRevalidate = 0;
}

function refreshEntry(call: Call, stale: DataEntry): void {
  const { store, source } = call;
  const { flights } = store.entries;
  const flightKey = loadKeyOf(call);
  if (store.refreshes >= MAX_REFRESHES || flights.has(flightKey)) return;
  const args = source.key ? withNewSignals(call.args) : call.args;
  const own = { ...call, args, since: ageOfArguments(call), scope: { wantsFresh: true } };
  const work = async (): Promise<void> => {
    store.refreshes += 1;
    void loadInBackground(own, stale);
    // The flight ends also if the load hangs.
    await flights.join(flightKey);
    store.refreshes -= 1;
  };
  runInScope(undefined, () => store.engine.startInBackground(work));
}

export function noteHit({ meter, store, key }: Call, entry: DataEntry, savedMs: number): void {
  meter.hit(savedMs, entry.freshUntil > Date.now() ? 'hit' : 'stale');
  if (!entry.wasHit) store.engine.misses.noteHit(key);
  entry.wasHit = true;
}

function noteServed(call: Call, entry: DataEntry, savedMs: number): void {
  call.scope.dependencies?.add(entry.tags, entry.freshUntil);
  call.scope.dependencies?.noteSaved(savedMs);
  noteHit(call, entry, savedMs);
}

function copyOf({ meter }: Call, entry: DataEntry): unknown {
  const endHit = meter.overhead.beginHit();
  const value = restore(entry.snapshot);
  endHit?.();
  return value;
}

function passUp(call: Call, loaded: LoadResult, hasStandIn: boolean): void {
  const { dependencies } = call.scope;
  const { taint } = loaded;
  dependencies?.add(loaded.tags, loaded.freshUntil);
  if (taint && !(hasStandIn && taint.code === 'error')) dependencies?.refuse(taint);
}

function serveLoaded(call: Call, { result }: LoadResult): unknown {
  if ('value' in result) return result.value;
  noteFailure(call.scope.dependencies, call.source, result.error);
  throw result.error;
}

function serveMiss(call: Call, loaded: LoadResult, isOwn: boolean): unknown {
  const { reason, loadMs } = loaded;
  call.meter.miss(isOwn ? loadMs : undefined, reason?.code, reason?.detail);
  return serveLoaded(call, loaded);
}

/** A class's `decode` has failed on an entry that it once restored. */
async function loadInstead(call: Call, error: unknown): Promise<unknown> {
  call.meter.error(error, 'decode');
  dropHeld(call);
  call.since = ageOfArguments(call);
  return act(call, { kind: 'miss', loaded: await load(call), isOwn: true });
}

export function act(call: Call, decision: DataDecision): unknown {
  const { meter } = call;
  let value: unknown;
  try {
    if ('entry' in decision) value = copyOf(call, decision.entry);
  } catch (error) {
    return loadInstead(call, error);
  }
  if ('loaded' in decision) passUp(call, decision.loaded, decision.kind === 'stand-in');
  switch (decision.kind) {
    case 'fresh':
    case 'stale':
      if (decision.kind === 'stale') refreshEntry(call, decision.entry);
      noteServed(call, decision.entry, meter.missCost.claim(decision.entry.loadMs));
      return value;
    case 'stand-in':
      if (decision.isOwn) meter.error(decision.error, 'load');
      noteServed(call, decision.entry, 0);
      return value;
    case 'shared':
      noteHit(call, decision.entry, 0);
      return value;
    case 'miss':
      return serveMiss(call, decision.loaded, decision.isOwn);
    case 'compared':
      return serveLoaded(call, decision.loaded);
  }
}

/** Noted at the start: the page cache may be asked before this call has its answer. */
export function noteEarlyRead(call: Call): void {
  const { dependencies, request, calling } = call.scope;
  const isBeforeRender = request && !request.capturedFor && calling !== 'loader';
  if (!dependencies || isBeforeRender) call.store.engine.lastEarlyRead = nextSequence();
}

export async function read(call: Call): Promise<unknown> {
  noteEarlyRead(call);
  const entry = usableEntry(call);
  if (entry) return act(call, decideOn(call, entry));

  call.since = ageOfArguments(call);
  return act(call, decideOn(call, await obtain(call)));
}
