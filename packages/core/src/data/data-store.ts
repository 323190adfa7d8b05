import type { Engine } from '../cache/engine';
import type { Namespace } from '../cache/namespace';
import type { StoreBudget } from '../cache/shared/shared-tier';
import type { Classes } from '../keys/classes';
import type { Reason } from '../telemetry/reasons';
import { getOrAdd, lruByKeyLength } from '../util/maps';
import { createDataCodec, type DataEntry } from './entry';
import { registryOf, type NameRegistry } from './identity';
import { StorageVariants } from './variants';

const MAX_UNSHARED_CHARACTERS = 500_000;

/** What one run of `load` came to. */
export interface LoadResult {
  result: { value: unknown } | { error: unknown };
  /** Present if other callers can be given a value of their own, which is for those with this key. */
  copy?: { key: string; entry: DataEntry };
  /** Present if it failed in a way that a call with the same arguments would too. */
  failedArgs?: unknown[];
  tags: string[];
  freshUntil: number;
  /** Why nothing that is made from it may be stored. */
  taint: Reason | undefined;
  /** Why it was not stored itself, or not for everyone. */
  reason?: Reason;
  loadMs: number;
}

/** What a flight gives its waiters. With `undefined` they look again. */
export type Landing = LoadResult | { overdue: Promise<LoadResult | DataEntry> } | undefined;

interface Batch {
  /** Each with the loader that wants it. */
  keys: Map<string, string | undefined>;
  done: Promise<void>;
}

/** After the promises that are ready now, and those that they lead to. */
function endOfTick(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

/** The data of one cache. */
export class DataStore {
  readonly entries: Namespace<DataEntry, Landing>;
  readonly variants = new StorageVariants();
  readonly names: NameRegistry;
  readonly classes: Classes;
  /** The keys whose last result no other caller could have. Their calls do not queue. */
  readonly unshared = lruByKeyLength<true>(MAX_UNSHARED_CHARACTERS);
  /** How many loads are running in the background. */
  refreshes = 0;
  /** One for each request, which has its own time to spend on the store. */
  private readonly batches = new Map<StoreBudget | undefined, Batch>();

  private constructor(readonly engine: Engine) {
    this.classes = engine.settings.classes;
    this.entries = engine.namespace('data', createDataCodec(this.classes));
    this.names = registryOf(engine);
  }

  static of(engine: Engine): DataStore {
    return engine.part('data', () => new DataStore(engine));
  }

  /** Copies the store's entry into this process, along with the others of this tick. It never rejects. */
  fetch(key: string, budget: StoreBudget | undefined, loader?: string): Promise<void> {
    const batch = getOrAdd(this.batches, budget, () => {
      const keys = new Map<string, string | undefined>();
      return { keys, done: this.read(keys, budget) };
    });
    batch.keys.set(key, loader);
    return batch.done;
  }

  /** Stores in this process and, if `isShared`, in the store. Or it says why not. */
  put(key: string, entry: DataEntry, isShared = true): Reason | undefined {
    // A slow load must not replace the result of one that began after it.
    const held = this.entries.get(key);
    if (held && held.sequence > entry.sequence && held.freshUntil > Date.now()) return undefined;
    return this.entries.put(key, entry, isShared ? key : null);
  }

  private async read(wanted: Batch['keys'], budget: StoreBudget | undefined): Promise<void> {
    await endOfTick();
    this.batches.delete(budget);
    const keys = [...wanted.keys()];
    const found = await this.entries.load(keys, { budget });
    keys.forEach((key, at) => {
      const entry = found[at];
      // Another process may know another function by this name.
      if (entry?.loader !== undefined && entry.loader !== wanted.get(key)) return;
      const heldUntil = this.entries.get(key)?.freshUntil ?? -Infinity;
      if (entry && entry.freshUntil > heldUntil) this.entries.keep(key, entry);
    });
  }
}
