// What a call that has a key is given: a hit, or what a load came to.
import { runInScope } from '../request/scope';
import { hasWritten, heldEntry, usableEntry, type Call } from './call';
import type { Loaded } from './data-store';
import type { DataEntry } from './entry';
import { kindOf, noteFailure } from './failure';
import { flightKeyOf, lead, obtain } from './flight';
import { withNewSignals } from './signals';
import { restore } from './value';
import { nextSequence } from '../util/sequence';

const MAX_REFRESHES = 100;

/** Arguments that are keyed exactly cannot be out of date. Others are as old as their request. */
function ageOfArguments({ source, scope }: Call): number | undefined {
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

function refresh(call: Call, stale: DataEntry): void {
  const { store, source } = call;
  const { flights } = store.entries;
  const flightKey = flightKeyOf(call);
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

function serve(call: Call, entry: DataEntry, savedMs: number): unknown {
  call.scope.dependencies?.add(entry.tags, entry.freshUntil);
  call.scope.dependencies?.noteSaved(savedMs);
  call.meter.hit(savedMs, entry.freshUntil > Date.now() ? 'hit' : 'stale');
  return restore(entry.snapshot);
}

function serveHit(call: Call, entry: DataEntry): unknown {
  if (entry.freshUntil <= Date.now()) refresh(call, entry);
  return serve(call, entry, call.meter.missCost.claim(entry.loadMs));
}

/** Looked up only after the failure, so that a purge during the load has taken it. */
function standInFor(call: Call, error: unknown): DataEntry | undefined {
  if (kindOf(error) !== 'outage') return undefined;
  const entry = heldEntry(call);
  const grace = hasWritten(call) ? 0 : (entry?.staleIfError ?? 0);
  return entry && entry.freshUntil + grace > Date.now() ? entry : undefined;
}

/** Gives or throws what a load came to. With `isOwn` it ran for this call. */
function finish(call: Call, loaded: Loaded, isOwn: boolean): unknown {
  const { meter, source } = call;
  const { dependencies } = call.scope;
  const { result, copy, reason, taint } = loaded;
  const standIn = 'error' in result ? standInFor(call, result.error) : undefined;
  dependencies?.add(loaded.tags, loaded.freshUntil);
  if (taint && !(standIn && taint.code === 'error')) dependencies?.refuse(taint);

  if ('error' in result && standIn) {
    if (isOwn) meter.error(result.error, 'load');
    return serve(call, standIn, 0);
  }
  if (!isOwn && copy) {
    meter.hit(0);
    return restore(copy.entry.snapshot);
  }
  meter.miss(isOwn ? loaded.loadMs : undefined, reason?.code, reason?.detail);
  if ('value' in result) return result.value;
  noteFailure(dependencies, source.name, result.error);
  throw result.error;
}

export async function read(call: Call): Promise<unknown> {
  // Noted at the start: the page cache may be asked before this call has its answer.
  const { dependencies, request, calling } = call.scope;
  const isBeforeRender = request && !request.capturedFor && calling !== 'loader';
  if (!dependencies || isBeforeRender) call.store.engine.lastEarlyRead = nextSequence();
  const entry = usableEntry(call);
  if (entry) return serveHit(call, entry);

  call.since = ageOfArguments(call);
  const outcome = await obtain(call);
  if ('loaded' in outcome) return finish(call, outcome.loaded, outcome.isOwn);
  return serveHit(call, outcome);
}
