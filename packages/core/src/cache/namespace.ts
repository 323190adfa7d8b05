import type { Reason } from '../telemetry/reasons';
import type { Encoded, Entry, SharedEntry } from './entry';
import type { Memory } from './memory';
import type { PurgeLog } from './purge-log';
import type { LoadOptions, SharedTier, StoreBudget } from './shared/shared-tier';
import { SingleFlight } from './single-flight';

/** Turns a layer's entries into what a store holds, and back. */
export interface Codec<E extends Entry> {
  encode(entry: E): Encoded;
  /** `undefined` for data that this release cannot read. */
  decode(shared: SharedEntry): E | undefined;
  /** For a soft purge: ends the entry's freshness in place, and says whether it is still of use. */
  makeStale?(entry: E, now: number): boolean;
}

export interface Tiers {
  memory: Memory;
  purges: PurgeLog;
  shared: SharedTier | undefined;
}

/** One layer's way into both tiers. Its keys must not begin like those of another layer. */
export class Namespace<E extends Entry, Outcome = void> {
  readonly flights = new SingleFlight<Outcome>();

  constructor(
    private readonly tiers: Tiers,
    private readonly codec: Codec<E>,
    private readonly owner: { enabled: boolean },
  ) {}

  /** Looks in this process only. */
  get(key: string): E | undefined {
    return this.tiers.memory.get(key) as E | undefined;
  }

  /** Like `get`, but expired entries are returned and nothing is marked as used. */
  peek(key: string): E | undefined {
    return this.tiers.memory.peek(key) as E | undefined;
  }

  /** False without a store, while it is being skipped, and once `budget` is spent. */
  canLoad(budget?: StoreBudget): boolean {
    return this.tiers.shared?.canLoad(budget) ?? false;
  }

  /** Reads the store, in the order of `sharedKeys`. Pass what is wanted on to `keep`. */
  async load(sharedKeys: string[], options: LoadOptions<E> = {}): Promise<(E | undefined)[]> {
    const { budget, more } = options;
    const decode = (entries: (SharedEntry | undefined)[] = []): (E | undefined)[] =>
      entries.map((entry) => entry && this.codec.decode(entry));
    const moreKeys: LoadOptions['more'] = more && ((unchecked) => more(decode(unchecked)));
    return decode(await this.tiers.shared?.load(sharedKeys, { budget, more: moreKeys }));
  }

  /** For each tag, whether some process has lately stored an entry with it, or announced it. */
  async knowsTags(tags: string[], budget: StoreBudget): Promise<boolean[]> {
    return (await this.tiers.shared?.knowsTags(tags, budget)) ?? [];
  }

  announceTag(tag: string): void {
    this.tiers.shared?.announceTag(tag);
  }

  /** Stores in this process, or says why not. */
  keep(key: string, entry: E): Reason | undefined {
    if (this.tiers.purges.wasPurgedSince(entry)) return { code: 'invalidated' };
    if (!this.owner.enabled) return { code: 'disabled' };
    if (entry.expiresAt <= Date.now()) return { code: 'expired' };
    return this.tiers.memory.set(key, entry) ? undefined : { code: 'too-large' };
  }

  /** Stores in both tiers, or says why not. With a `sharedKey` of `null` it stays in this process. */
  put(key: string, entry: E, sharedKey: string | null = key): Reason | undefined {
    const refusal = this.keep(key, entry);
    if (!refusal && sharedKey !== null) this.share(sharedKey, entry);
    return refusal;
  }

  /** Writes to the store alone, in the background. */
  share(sharedKey: string, entry: E): void {
    const { layer, name, sequence, expiresAt, tags } = entry;
    const meta = { layer, name, sequence, expiresAt, tags };
    this.tiers.shared?.save(sharedKey, { ...meta, ...this.codec.encode(entry) });
  }

  /** Books an entry that is held at another size, and says whether it still fits. */
  resize(key: string, entry: E, bytes: number): boolean {
    return this.tiers.memory.set(key, entry, bytes);
  }

  /** Removes from both tiers. With a `sharedKey` of `null`, only from this process. */
  drop(key: string, sharedKey: string | null = key): void {
    this.tiers.memory.delete(key);
    if (sharedKey !== null) this.tiers.shared?.writer.remove(sharedKey);
  }
}
