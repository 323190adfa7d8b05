// The way of a call that has a key: a hit, a wait for another call's load, the store, or its own load.
import { runInScope } from '../request/scope';
import type { Loaded } from './data-store';
import type { DataEntry } from './entry';
import { load, saveArguments, type Call } from './load';
import { restore } from './value';
import { nextSequence } from '../util/sequence';

/** How long a load keeps other calls waiting, and for how many loads one call waits. */
const MAX_WAIT_MS = 5000;
const MAX_WAITS = 3;
const MAX_REFRESHES = 100;

function usableEntry({ store, key, scope }: Call): DataEntry | undefined {
  const entry = store.entries.get(key);
  if (!entry) return undefined;
  const grace = scope.wantsFresh ? 0 : entry.staleWhileRevalidate;
  return entry.freshUntil + grace > Date.now() ? entry : undefined;
}

/** Reads the store, and loads unless that has the entry. Other calls may wait for the outcome. */
async function lead(call: Call): Promise<Loaded | DataEntry> {
  const { store, key, scope } = call;
  const settle = store.entries.flights.begin(store.flightKeyOf(key), MAX_WAIT_MS, () => undefined);
  if (store.entries.canLoad(scope.budget)) {
    saveArguments(call);
    await store.fetch(key, scope.budget);
    const entry = usableEntry(call);
    if (entry) {
      settle(undefined);
      return entry;
    }
  }
  const loaded = await load(call);
  settle(loaded);
  return loaded;
}

function refresh(call: Call): void {
  const { store, key, meter } = call;
  const { flights } = store.entries;
  const flightKey = store.flightKeyOf(key);
  if (store.refreshes >= MAX_REFRESHES || flights.has(flightKey)) return;
  runInScope(undefined, () => {
    store.refreshes += 1;
    const outcome = lead({ ...call, scope: { wantsFresh: true } });
    // The flight ends also if the load hangs.
    void flights.join(flightKey).then(() => (store.refreshes -= 1));
    void outcome.then((loaded) => {
      if ('result' in loaded && 'error' in loaded.result)
        meter.error(loaded.result.error, 'refresh');
    });
  });
}

function serve(call: Call, entry: DataEntry, savedMs: number): unknown {
  call.scope.dependencies?.add(entry.tags, entry.freshUntil);
  call.scope.dependencies?.noteSaved(savedMs);
  call.meter.hit(savedMs, entry.freshUntil > Date.now() ? 'hit' : 'stale');
  return restore(entry.snapshot);
}

function serveHit(call: Call, entry: DataEntry): unknown {
  if (entry.freshUntil <= Date.now()) refresh(call);
  return serve(call, entry, call.meter.missCost.claim(entry.loadMs));
}

/** Gives or throws what a load came to. With `isOwn` it ran for this call. */
function finish(call: Call, loaded: Loaded, isOwn: boolean): unknown {
  const { store, key, meter, scope } = call;
  const { result, entry, refusal, taint } = loaded;
  scope.dependencies?.add(loaded.tags, loaded.freshUntil);
  if (taint) scope.dependencies?.refuse(taint);

  if ('error' in result) {
    // Looked up only now, so that a purge during the load has taken it.
    const stale = store.entries.get(key);
    if (stale && stale.freshUntil + stale.staleIfError > Date.now()) {
      if (isOwn) meter.error(result.error, 'load');
      return serve(call, stale, 0);
    }
  } else if (!isOwn && entry) {
    meter.hit(0);
    return restore(entry.snapshot);
  }
  meter.miss(isOwn ? loaded.loadMs : undefined, refusal?.code, refusal?.detail);
  if ('error' in result) throw result.error;
  return result.value;
}

/** A value that cannot be copied belongs to the call that loaded it. */
function canShare({ scope }: Call, { result, entry, freshUntil }: Loaded): boolean {
  if ('error' in result) return true;
  return entry !== undefined && !(scope.wantsFresh && freshUntil <= Date.now());
}

export async function read(call: Call): Promise<unknown> {
  const { dependencies, calling } = call.scope;
  // Noted at the start: the page cache may be asked before this call has its answer.
  if (!dependencies || calling) call.store.engine.lastEarlyRead = nextSequence();
  const { flights } = call.store.entries;
  for (let waits = 0; ; waits++) {
    const entry = usableEntry(call);
    if (entry) return serveHit(call, entry);
    const flightKey = call.store.flightKeyOf(call.key);
    if (waits === MAX_WAITS || !flights.has(flightKey)) break;

    saveArguments(call);
    const loaded = await flights.join(flightKey);
    if (!loaded) continue;
    return canShare(call, loaded)
      ? finish(call, loaded, false)
      : finish(call, await load(call), true);
  }
  const outcome = await lead(call);
  return 'result' in outcome ? finish(call, outcome, true) : serveHit(call, outcome);
}
