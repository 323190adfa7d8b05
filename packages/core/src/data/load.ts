// Runs the app's `load` for one call, and stores its result if that may be.
import { Unkeyable } from '../keys/key-of';
import { Dependencies } from '../request/dependencies';
import { runInScope, type RequestScope } from '../request/scope';
import type { Meter } from '../telemetry/meter';
import { startTiming } from '../telemetry/miss-cost';
import type { Reason, ReasonCode } from '../telemetry/reasons';
import { nextSequence } from '../util/sequence';
import { determineKey, type Arguments } from './app-functions';
import type { DataStore, Loaded } from './data-store';
import { createEntry } from './entry';
import { restore, takeSnapshot, type Snapshot } from './value';

/** They say nothing against the entry that is held. */
const KEEPS_HELD_ENTRY: readonly ReasonCode[] = [
  'invalidated',
  'expired',
  'disabled',
  'error',
  'arguments-changed',
];

export interface Call extends Arguments {
  meter: Meter;
  store: DataStore;
  key: string;
  tags: string[];
  /** The caller's. */
  scope: Partial<RequestScope>;
  /** The arguments as they were at the call, if `load` runs later than that. */
  savedArgs?: Snapshot;
}

/** Call it before the first wait: the caller may change its arguments meanwhile. */
export function saveArguments(call: Call): void {
  if (call.savedArgs) return;
  const snapshot = takeSnapshot(call.args);
  if (!(snapshot instanceof Unkeyable)) call.savedArgs = snapshot;
}

function argumentsOf(call: Call): unknown[] {
  const { savedArgs, args, key } = call;
  return savedArgs && determineKey(call) !== key ? (restore(savedArgs) as unknown[]) : args;
}

function snapshotOf(call: Call, args: unknown[], value: unknown): Snapshot | Reason {
  if (determineKey({ ...call, args }) !== call.key) return { code: 'arguments-changed' };
  const snapshot = takeSnapshot(value);
  if (snapshot instanceof Unkeyable)
    return { code: 'unstorable-value', detail: snapshot.describe('result') };
  return snapshot;
}

/** It never rejects. */
export async function load(call: Call): Promise<Loaded> {
  const { source, store, key } = call;
  const { name, ttl, staleWhileRevalidate, staleIfError } = source;
  const { budget, wantsFresh, purges } = call.scope;
  const dependencies = new Dependencies();
  dependencies.add(call.tags);
  const sequence = nextSequence();
  const timeSinceStart = startTiming();
  const args = argumentsOf(call);

  let result: Loaded['result'];
  try {
    // Without the request's context: others will be given this result.
    const scope = { engine: store.engine, sequence, dependencies, budget, wantsFresh, purges };
    result = { value: await runInScope(scope, () => Reflect.apply(source.load, undefined, args)) };
  } catch (error) {
    result = { error };
  }
  const timing = timeSinceStart();
  const loadMs = timing.ms;
  const tags = [...dependencies.tags];
  const freshUntil = Math.min(Date.now() + ttl, dependencies.expiresAt);
  const taint = dependencies.refusal;

  const snapshot: Snapshot | Reason =
    'value' in result ? snapshotOf(call, args, result.value) : { code: 'error' };
  const details = { freshUntil, staleWhileRevalidate, staleIfError, loadMs };
  const entry =
    'code' in snapshot
      ? undefined
      : createEntry({ name, sequence, tags }, { ...details, snapshot });
  const refusal = entry ? (taint ?? store.put(key, entry)) : (snapshot as Reason);
  if (!refusal) call.meter.noteTiming(timing, dependencies.savedMs);
  if (refusal && !KEEPS_HELD_ENTRY.includes(refusal.code) && store.entries.peek(key))
    store.entries.drop(key);
  return { result, entry, tags, freshUntil, taint, refusal, loadMs };
}
