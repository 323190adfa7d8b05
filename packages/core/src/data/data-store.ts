import type { Engine } from '../cache/engine';
import type { Namespace } from '../cache/namespace';
import type { StoreBudget } from '../cache/shared/shared-tier';
import { getOrAdd } from '../util/maps';
import { dataCodec, type DataEntry } from './entry';
import type { Reason } from '../telemetry/reasons';

/** What one run of `load` came to. */
export interface Loaded {
  result: { value: unknown } | { error: unknown };
  /** Present if other callers can be given a value of their own. */
  entry: DataEntry | undefined;
  tags: string[];
  freshUntil: number;
  /** Why nothing that is made from it may be stored. */
  taint: Reason | undefined;
  /** Why it was not stored itself. */
  refusal: Reason | undefined;
  loadMs: number;
}

interface Batch {
  keys: Set<string>;
  done: Promise<void>;
}

/** After the promises that are ready now, and those that they lead to. */
function endOfTick(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

/** The data of one cache. */
export class DataStore {
  /** Without a result, the callers that waited look again. */
  readonly entries: Namespace<DataEntry, Loaded | undefined>;
  /** How many loads are running in the background. */
  refreshes = 0;
  /** One for each request, which has its own time to spend on the store. */
  private readonly batches = new Map<StoreBudget | undefined, Batch>();

  private constructor(readonly engine: Engine) {
    this.entries = engine.namespace('data', dataCodec);
  }

  static of(engine: Engine): DataStore {
    return engine.part('data', () => new DataStore(engine));
  }

  /** Which tags a load has is known only at its end, so after any purge the next call starts another. */
  flightKeyOf(key: string): string {
    return `${this.engine.purgeHistory.generation}\n${key}`;
  }

  /** Copies the store's entry into this process, along with the others of this tick. It never rejects. */
  fetch(key: string, budget: StoreBudget | undefined): Promise<void> {
    const batch = getOrAdd(this.batches, budget, () => {
      const keys = new Set<string>();
      return { keys, done: this.read(keys, budget) };
    });
    batch.keys.add(key);
    return batch.done;
  }

  /** Stores in both tiers, or says why not. */
  put(key: string, entry: DataEntry): Reason | undefined {
    // A slow load must not replace the result of one that began after it.
    const held = this.entries.get(key);
    if (held && held.sequence > entry.sequence && held.freshUntil > Date.now()) return undefined;
    return this.entries.put(key, entry);
  }

  private async read(wanted: Set<string>, budget: StoreBudget | undefined): Promise<void> {
    await endOfTick();
    this.batches.delete(budget);
    const keys = [...wanted];
    const found = await this.entries.load(keys, { budget });
    keys.forEach((key, at) => {
      const entry = found[at];
      const heldUntil = this.entries.get(key)?.freshUntil ?? -Infinity;
      if (entry && entry.freshUntil > heldUntil) this.entries.keep(key, entry);
    });
  }
}
