import type { PortableEntry } from '../model/entry';

/** How much of `storeTimeout` one request has spent. A request's scope is one. */
export interface StoreBudget {
  storeWaitedMs?: number;
}

export interface LoadOptions {
  /** The wait ends when this is spent, and is added to it. */
  budget?: StoreBudget;
  /**
   * Names further keys, given the entries before they are checked against purges. They are read
   * along with that check, and their entries follow the others in the result.
   */
  more?(unchecked: (PortableEntry | undefined)[]): string[];
}

/** What the layers see of a store. Keys are the layers' own; the tier hashes and versions them. */
export interface SharedTier {
  /** False while the store is being skipped after a failure. Do not wait for it then. */
  readonly available: boolean;
  /**
   * Entries that are neither expired nor invalidated, in the order of `keys`, dated so that
   * `Engine.keep` takes them. It never rejects, and settles within the deadline. It also applies
   * other processes' purges, so that work which begins after it is not overtaken by them.
   */
  load(keys: readonly string[], options?: LoadOptions): Promise<(PortableEntry | undefined)[]>;
  /** Writes in the background. Call it only for an entry that `Engine.keep` took. */
  save(key: string, entry: PortableEntry): void;
  /** Settles when the writes so far are done. It never rejects. */
  flush(): Promise<void>;
  /** Removes in the background. */
  remove(key: string): void;
  invalidate(tags: readonly string[]): Promise<void>;
  clear(): Promise<void>;
  close(): Promise<void>;
}
