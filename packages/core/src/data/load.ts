// Runs the app's `load` for one call, and stores its result if that may be.
import { Unkeyable } from '../keys/key-of';
import { Dependencies } from '../request/dependencies';
import { runInScope, type Scope } from '../request/scope';
import { watchStorages, type Storage } from '../request/storage-watch';
import { startTiming, type Timing } from '../telemetry/miss-cost';
import type { Reason, ReasonCode } from '../telemetry/reasons';
import { nextSequence } from '../util/sequence';
import { detach } from '../util/strings';
import { argumentsOf, hasSharedKey, signalsOf, whyFewerHits, keyOfCall } from './call';
import type { Call, Invocation } from './call';
import type { LoadResult } from './data-store';
import { createDataEntry } from './entry';
import { canThrowTwice, isAbort, failureKindOf, noteFailure } from './failure';
import { StorageReads } from './storage-reads';
import { ttlOf } from './ttl';
import { takeSnapshot, type Snapshot } from './value';
import { storageReason } from './variants';

/** They say nothing against the entry that is held, or of the next load. */
const PASSING: readonly ReasonCode[] = [
  'invalidated',
  'expired',
  'disabled',
  'error',
  'aborted',
  'arguments-changed',
];

/** One run of the loader, when it has ended. */
interface Run {
  args: unknown[];
  result: LoadResult['result'];
  sequence: number;
  dependencies: Dependencies;
  freshUntil: number;
  /** Why its `ttl` function gave it no lifetime. Callers who waited for it may still have it. */
  noLifetime: Reason | undefined;
  timing: Timing;
  /** Absent under a `key`, which stands for all that the loader reads. */
  reads: StorageReads | undefined;
  storages: Storage[];
  isAborted: boolean;
}

type LoadVerdict = Pick<LoadResult, 'copy' | 'failedArgs' | 'reason'>;

export function dropHeld(call: Call): void {
  const { store, key } = call;
  const held = store.variants.locate(key);
  const isShared = held === key && hasSharedKey(call);
  if (store.entries.peek(held)) store.entries.drop(held, isShared ? key : null);
}

function judgeFailure(call: Call, run: Run, error: unknown): LoadVerdict {
  if (run.isAborted) return { reason: { code: 'aborted' } };
  if (failureKindOf(error) !== 'outage') dropHeld(call);
  const { refusal } = run.dependencies;
  // Under a `key` storages are not watched, and the signal may have come from one.
  const isPersonal = run.reads
    ? run.storages.length > 0 || run.reads.request !== undefined
    : isAbort(error);
  const isEveryones = !isPersonal && (!refusal || refusal.code === 'error') && canThrowTwice(error);
  return { reason: { code: 'error' }, failedArgs: isEveryones ? run.args : undefined };
}

function snapshotOf(call: Call, run: Run, value: unknown): Snapshot | Reason {
  const { args, dependencies, reads, isAborted } = run;
  if (dependencies.refusal) return dependencies.refusal;
  // The loader may have caught the abort, and given what it had so far.
  if (isAborted) return { code: 'aborted' };
  if (reads?.request) return { code: 'reads-request', detail: reads.request };
  if (keyOfCall({ ...call, args }) !== call.key) return { code: 'arguments-changed' };
  const snapshot = takeSnapshot(value, call.store.classes);
  if (snapshot instanceof Unkeyable)
    return { code: 'unstorable-value', detail: snapshot.describe('result') };
  return snapshot;
}

/** Call it in the caller's async context. */
function storeValue(call: Call, run: Run, value: unknown): LoadVerdict {
  const { source, store, meter } = call;
  const { name, staleWhileRevalidate, staleIfError, identity } = source;
  const { sequence, dependencies, storages, freshUntil, noLifetime, timing } = run;
  const snapshot = snapshotOf(call, run, value);
  if ('code' in snapshot) return { reason: snapshot };
  // What was stored for everyone, before the loader first read a storage.
  if (storages.length > 0 && store.variants.locate(call.key) === call.key) dropHeld(call);
  const key = store.variants.place(call.key, storages);
  if (typeof key !== 'string') return { reason: key };

  const lifetime = { freshUntil, staleWhileRevalidate, staleIfError };
  const entry = createDataEntry(
    { name, sequence, tags: [...dependencies.tags] },
    { ...lifetime, snapshot, loadMs: timing.ms, loader: identity.loader },
  );
  if (noLifetime) {
    // What is held is older, and would go on being served through its stale windows.
    dropHeld(call);
    return { copy: { key, entry }, reason: noLifetime };
  }
  const limit = key === call.key ? whyFewerHits(call) : storageReason('per-storage', storages[0]);
  const refusal = store.put(key, entry, key === call.key && hasSharedKey(call));
  if (refusal) {
    if (!PASSING.includes(refusal.code)) dropHeld(call);
    return { copy: { key, entry }, reason: refusal };
  }
  meter.noteTiming(timing, dependencies.savedMs);
  const wanted = { subject: call.key, variant: key, sequence };
  const whyAgain = store.engine.misses.noteStored(wanted, entry.tags, freshUntil);
  return { copy: { key, entry }, reason: limit ?? whyAgain };
}

function judgeValue(call: Call, run: Run, value: unknown): LoadVerdict {
  const { source, store, key } = call;
  const endStoring = call.meter.overhead.beginStoring();
  const verdict = storeValue(call, run, value);
  endStoring();
  if (verdict.copy) {
    source.unsharedLoads = 0;
    store.unshared.delete(key);
  } else if (verdict.reason && !PASSING.includes(verdict.reason.code)) {
    source.unsharedLoads += 1;
    store.unshared.set(detach(key), true);
    dropHeld(call);
  }
  return verdict;
}

function conclude(call: Call, run: Run): LoadResult {
  const { result, dependencies, reads, freshUntil, timing } = run;
  if (reads?.request) call.scope.dependencies?.observer?.readRequest(reads.request);
  const verdict =
    'error' in result ? judgeFailure(call, run, result.error) : judgeValue(call, run, result.value);
  const { tags, refusal: taint = run.noLifetime } = dependencies;
  return { ...verdict, result, tags: [...tags], freshUntil, taint, loadMs: timing.ms };
}

/** It never rejects. */
export async function load(call: Call): Promise<LoadResult> {
  const { source, store, receiver } = call;
  const { request, wantsFresh } = call.scope;
  const dependencies = new Dependencies();
  dependencies.add(call.tags);
  const sequence = call.since ?? nextSequence();
  const timeSinceStart = startTiming();
  const args = argumentsOf(call);
  const reads = source.key ? undefined : new StorageReads();
  const stopWatching = reads && watchStorages(dependencies, reads);

  let result: LoadResult['result'];
  try {
    // Without the request's context: others will be given this result.
    const scope: Scope = {
      request,
      engine: store.engine,
      sequence,
      dependencies,
      wantsFresh,
      calling: 'loader',
    };
    result = { value: await runInScope(scope, () => Reflect.apply(source.load, receiver, args)) };
  } catch (error) {
    result = { error };
  }
  stopWatching?.();
  const timing = timeSinceStart();
  const ttl = ttlOf({ ...call, args }, result);
  const hasLifetime = typeof ttl === 'number';
  const run: Run = {
    args,
    result,
    sequence,
    dependencies,
    freshUntil: Math.min(Date.now() + (hasLifetime ? ttl : 0), dependencies.expiresAt),
    noLifetime: hasLifetime ? undefined : ttl,
    timing,
    reads,
    storages: reads?.storages() ?? [],
    isAborted: signalsOf(call).some((signal) => signal.aborted),
  };
  // The loader may have changed this context, with `enterWith`.
  return reads ? reads.asCaller(() => conclude(call, run)) : conclude(call, run);
}

/** Runs the loader as if it were not cached, but for what it passes up. */
export async function loadUncached(call: Invocation, scope: Scope): Promise<unknown> {
  const { source, receiver, args } = call;
  const { dependencies, hasNoClock } = scope;
  const passUp = (result: LoadResult['result']): void => {
    if (!dependencies || hasNoClock) return;
    const ttl = ttlOf(call, result);
    if (typeof ttl === 'number') dependencies.add([], Date.now() + ttl);
    else dependencies.refuse(ttl);
  };
  try {
    const run = (): unknown => Reflect.apply(source.load, receiver, args);
    const value = await runInScope({ ...scope, context: undefined }, run);
    passUp({ value });
    return value;
  } catch (error) {
    passUp({ error });
    noteFailure(dependencies, source, error);
    throw error;
  }
}
