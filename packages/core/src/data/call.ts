// One call of a cached function that has a key.
import { Unkeyable } from '../keys/key-of';
import type { Scope } from '../request/scope';
import type { Meter } from '../telemetry/meter';
import type { Reason } from '../telemetry/reasons';
import { determineKey, type Arguments } from './app-functions';
import type { DataStore } from './data-store';
import { signalsIn } from './signals';
import { restore, takeSnapshot, type Snapshot } from './value';

export interface Call extends Arguments {
  meter: Meter;
  store: DataStore;
  key: string;
  tags: string[];
  /** The caller's. */
  scope: Scope;
  /** Under a `key`, the arguments may hold data as old as this sequence number. Set on a miss. */
  since?: number;
  /** The arguments as they were at the call, if `load` runs later than that. */
  savedArgs?: Snapshot;
}

/** Call it before the first wait: the caller may change its arguments meanwhile. */
export function saveArguments(call: Call): void {
  if (call.savedArgs) return;
  const snapshot = takeSnapshot(call.args);
  if (!(snapshot instanceof Unkeyable)) call.savedArgs = snapshot;
}

export function argumentsOf(call: Call): unknown[] {
  const { savedArgs, args, key } = call;
  return savedArgs && determineKey(call) !== key ? (restore(savedArgs) as unknown[]) : args;
}

export function signalsOf({ source, args }: Call): AbortSignal[] {
  return source.key ? signalsIn(args) : [];
}

/** Whether its key means the same in another process. */
export function hasSharedKey({ naming, receiver }: Call): boolean {
  return naming.isShared && receiver === undefined;
}

/** Why its result serves fewer calls than the app may expect. */
export function whyFewerHits({ naming, receiver, store }: Call): Reason | undefined {
  if (receiver !== undefined) return { code: 'per-object' };
  const costsHits = naming.followsTwin || (!naming.isShared && store.engine.settings.store);
  return costsHits ? { code: 'same-name' } : undefined;
}

/** A request that has purged something is a write that has not been marked yet. */
export function hasWritten({ scope }: Call): boolean {
  return Boolean(scope.request?.hasWritten || scope.request?.purges?.count);
}

export function wantsFresh(call: Call): boolean {
  return Boolean(call.scope.wantsFresh) || hasWritten(call);
}
