// One call of a cached function: its arguments, and their key and tags.
import type { RequestContext } from '../keys/context';
import { Unkeyable, compact, keyOf, strictly } from '../keys/key-of';
import { appTag } from '../keys/tags';
import { attempt, checkedKey, checkedTags } from '../request/key-and-tags';
import type { Scope } from '../request/scope';
import type { Meter } from '../telemetry/meter';
import type { Reason } from '../telemetry/reasons';
import type { DataStore } from './data-store';
import type { Naming } from './identity';
import type { Source } from './options';
import { keyOfReceiver } from './receiver';
import { signalsIn } from './signals';
import { restore, takeSnapshot, type Snapshot } from './value';

export interface Invocation {
  source: Source;
  args: unknown[];
  /** The call's `this`, if the loader may look at it. */
  receiver: unknown;
  meter: Meter | undefined;
}

interface Arguments extends Invocation {
  /** How the function is told from others of its name. */
  naming: Naming;
  context: RequestContext | undefined;
  store: DataStore;
}

/** One that has a key. */
export interface Call extends Arguments {
  meter: Meter;
  key: string;
  tags: string[];
  /** The caller's. */
  scope: Scope;
  /** Under a `key`, the arguments may hold data as old as this sequence number. Set on a miss. */
  since?: number;
  /** The arguments as they were at the call, if `load` runs later than that. */
  savedArgs?: Snapshot;
}

function ownKey({ source, args, meter, context, store }: Arguments): string | Reason {
  if (!source.key) {
    const key = strictly(() => keyOf(args, store.classes));
    return typeof key === 'string'
      ? key
      : { code: 'unkeyable-argument', detail: key.describe('args') };
  }
  return attempt('key', meter, context ?? undefined, (given) =>
    checkedKey(source.key?.(args, given), source.name),
  );
}

export function keyOfCall(call: Arguments): string | Reason {
  const { naming, receiver, store } = call;
  const key = ownKey(call);
  if (typeof key !== 'string') return key;
  const whole = receiver === undefined ? key : keyOfReceiver(receiver, store.classes) + key;
  return naming.prefix + compact(whole);
}

export function tagsOfCall(
  call: Omit<Arguments, 'naming' | 'receiver' | 'store'>,
): string[] | Reason {
  const { tags = [], name } = call.source;
  if (typeof tags !== 'function') return tags.map(appTag);
  const { meter, context, args } = call;
  return attempt('tags', meter, context ?? undefined, (given) =>
    checkedTags(tags(args, given), name),
  );
}

/** Call it before the first wait: the caller may change its arguments meanwhile. */
export function saveArguments(call: Call): void {
  if (call.savedArgs) return;
  const snapshot = takeSnapshot(call.args, call.store.classes);
  if (!(snapshot instanceof Unkeyable)) call.savedArgs = snapshot;
}

export function argumentsOf(call: Call): unknown[] {
  const { savedArgs, args, key } = call;
  if (!savedArgs || keyOfCall(call) === key) return args;
  try {
    return restore(savedArgs) as unknown[];
  } catch (error) {
    call.meter.error(error, 'decode');
    return args;
  }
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
