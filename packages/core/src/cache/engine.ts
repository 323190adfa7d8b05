import type { Entry } from '../model/entry';
import type { Profile } from '../model/profile';
import { Reporter } from '../model/reporter';
import { Memory } from '../stores/memory';
import type { Settings } from './options';
import { PurgeLog } from './purge-log';
import type { SharedTier } from './shared-tier';
import { tagId } from './shared/layout';
import { StoreTier } from './shared/store-tier';

export type MemoryFactory = (...args: ConstructorParameters<typeof Memory>) => Memory;

/** The inside of a cache: what pages and components read from and write to. */
export class Engine {
  enabled: boolean;
  readonly reporter: Reporter;
  readonly memory: Memory;
  readonly purges: PurgeLog;
  readonly shared: SharedTier | undefined;
  /** Set by the first sampled render. */
  profiler: { report(): Profile } | undefined;
  /** Other processes name a tag by its hash, so with a store that is what it is found by. */
  private readonly idOf: (tag: string) => string;
  private readonly parts = new Map<string, unknown>();

  constructor(
    readonly settings: Settings,
    createMemory: MemoryFactory = (...args) => new Memory(...args),
  ) {
    this.enabled = settings.enabled;
    this.reporter = new Reporter(settings.onEvent);
    this.idOf = settings.store ? tagId : (tag) => tag;
    this.memory = createMemory(settings.maxBytes, this.reporter, this.idOf);
    this.purges = new PurgeLog(this.idOf);
    this.shared = settings.store && new StoreTier(settings.store, this);
  }

  /** Stores in this process, unless the entry is too large, expired or invalidated already. */
  keep(key: string, entry: Entry): boolean {
    if (!this.enabled || entry.expiresAt <= Date.now() || this.purges.overtook(entry)) return false;
    return this.memory.set(key, entry);
  }

  /** Removes one entry from both tiers. */
  drop(key: string): void {
    this.memory.delete(key);
    this.shared?.remove(key);
  }

  /** Applies here at once. The promise tells whether the store took it too. */
  async invalidate(tags: readonly string[]): Promise<void> {
    this.invalidateLocally(tags);
    await this.shared?.invalidate(tags);
  }

  invalidateLocally(tags: readonly string[]): void {
    this.purges.noteOwn();
    this.forgetTagIds(tags.map(this.idOf));
  }

  forgetTagIds(ids: readonly string[]): void {
    for (const id of ids) {
      this.purges.record(id);
      for (const key of this.memory.keysWithTagId(id)) this.memory.delete(key);
    }
  }

  clearLocally(): void {
    this.purges.recordAll();
    this.memory.clear();
  }

  /** State that a layer above keeps for each cache, made on first use. */
  part<T>(name: string, create: () => T): T {
    if (!this.parts.has(name)) this.parts.set(name, create());
    return this.parts.get(name) as T;
  }
}
