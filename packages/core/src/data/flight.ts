// How a call that found no entry gets its result: from another call's load, the store, or its own load.
import { keyOf, strictly } from '../keys/key-of';
import { argumentsOf, hasSharedKey, saveArguments, signalsOf, wantsFresh, type Call } from './call';
import type { Landing, LoadResult } from './data-store';
import type { DataEntry } from './entry';
import { load } from './load';
import { usableEntry, type Obtained } from './look-up';
import { unlessAborted } from './signals';

/** How long a load keeps other calls from starting one, and for how many loads one call waits. */
const MAX_WAIT_MS = 5000;
const MAX_WAITS = 3;
/** After this many results in a row that could not be shared, calls with a new key do not queue either. */
const MAX_UNSHARED_LOADS = 3;

/** Which tags a load has is known only at its end, so after any purge the next call starts another. */
export function loadKeyOf({ store, key }: Call): string {
  return `${store.engine.purgeHistory.generation}\n${store.variants.locate(key)}`;
}

function fetchOrLoad(call: Call): Promise<LoadResult | DataEntry> {
  const { store, key, scope, source } = call;
  const isShared = hasSharedKey(call) && store.variants.locate(key) === key;
  if (!isShared || !store.entries.canLoad(scope.request?.budget)) return load(call);
  saveArguments(call);
  const fetched = store.fetch(key, scope.request?.budget, source.identity.loader);
  return fetched.then<LoadResult | DataEntry>(() => usableEntry(call) ?? load(call));
}

/** Reads the store, and loads unless that has the entry. Other calls may wait for the outcome. */
export function lead(call: Call): Promise<Obtained> {
  const late = (): Landing => ({ overdue: work });
  const settle = call.store.entries.flights.begin(loadKeyOf(call), MAX_WAIT_MS, late);
  const work = fetchOrLoad(call);
  return work.then((found) => {
    settle('result' in found ? found : undefined);
    return 'result' in found ? { loaded: found, isOwn: true } : found;
  });
}

/** Under a `key` they may differ, and so fail differently. */
function hasSameArguments(call: Call, others: unknown[]): boolean {
  if (!call.source.key) return true;
  const keyOfArguments = (args: unknown[]): unknown => keyOf(args, call.store.classes);
  const [own, other] = strictly(() => [argumentsOf(call), others].map(keyOfArguments));
  return typeof own === 'string' && own === other;
}

/** `generation` is that of the purges when the call began to wait. */
function canShare(call: Call, { copy, failedArgs }: LoadResult, generation: number): boolean {
  if (!copy) return failedArgs !== undefined && hasSameArguments(call, failedArgs);
  const { engine, variants } = call.store;
  const { key, entry } = copy;
  // The load may be for a request that is older than a purge which this call has seen.
  if (entry.sequence < generation && engine.purgeHistory.wasPurgedSince(entry)) return false;
  if (wantsFresh(call) && entry.freshUntil <= Date.now()) return false;
  return key === variants.locate(call.key);
}

function mayWait(call: Call, signals: AbortSignal[]): boolean {
  const { store, source, key } = call;
  if (source.unsharedLoads >= MAX_UNSHARED_LOADS || store.unshared.get(key)) return false;
  return !signals.some((signal) => signal.aborted);
}

async function loadAlone(call: Call): Promise<Obtained> {
  return { loaded: await load(call), isOwn: true };
}

async function waitForLoad(call: Call, flightKey: string, waits: number): Promise<Obtained> {
  const { engine, entries } = call.store;
  const signals = signalsOf(call);
  if (!mayWait(call, signals)) return loadAlone(call);
  saveArguments(call);
  const { generation } = engine.purgeHistory;
  const joined = entries.flights.join(flightKey);
  const landing = await (signals.length > 0 ? unlessAborted(joined, signals) : joined);
  const lookAgain = async (): Promise<Obtained> => usableEntry(call) ?? obtain(call, waits + 1);
  if (!landing) return lookAgain();

  if ('overdue' in landing) {
    // It may hang, so another load starts. The first to end will do.
    const next = lookAgain();
    const slow = landing.overdue.then((loaded) =>
      'result' in loaded && loaded.copy && canShare(call, loaded, generation)
        ? { loaded, isOwn: false }
        : next,
    );
    return Promise.race([slow, next]);
  }
  if (canShare(call, landing, generation)) return { loaded: landing, isOwn: false };
  // A result that was right for some callers may come out right for several of the rest.
  const wasGood = landing.copy !== undefined && landing.freshUntil > Date.now();
  return wasGood || landing.reason?.code === 'aborted' ? lookAgain() : loadAlone(call);
}

/** It never rejects. */
export function obtain(call: Call, waits = 0): Promise<Obtained> {
  const flightKey = loadKeyOf(call);
  const mayJoin = waits < MAX_WAITS && call.store.entries.flights.has(flightKey);
  return mayJoin ? waitForLoad(call, flightKey, waits) : lead(call);
}
