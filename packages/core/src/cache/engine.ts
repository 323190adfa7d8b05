import { cdnSpelling } from '../keys/tags';
import type { Layer } from '../telemetry/events';
import type { Profile } from '../telemetry/profile';
import { Reporter } from '../telemetry/reporter';
import type { Entry } from './entry';
import { purgedTags, type PurgeRequest } from './invalidation';
import { Memory, type Retention } from './memory';
import { MissLog } from './miss-log';
import { Namespace, type Codec, type Tiers } from './namespace';
import type { Settings } from './options';
import { PurgeLog } from './purge-log';
import { PurgeNotifier } from './purge-notifier';
import { PurgeTimes } from './purge-times';
import { withDeadline } from './shared/deadline';
import type { TierOwner } from './shared/journal/follower';
import { tagId } from './shared/layout';
import { SharedTier, type StoreBudget, type StoreStatus } from './shared/shared-tier';

/** The inside of a cache. A layer reaches its entries through its namespace. */
export class Engine {
  enabled: boolean;
  readonly reporter: Reporter;
  readonly misses: MissLog;
  /** The path of each page rule. A purge that names one takes it for a pattern. */
  readonly rulePaths = new Set<string>();
  /** Set by the first sampled render. */
  profiler: { report(): Profile } | undefined;
  /** Is given each purge of this process, as the promise of the store's answer. */
  onOwnPurge: ((stored: Promise<void>) => void) | undefined;
  /** The sequence number of the latest read of data that may have come before a page's lookup. */
  lastEarlyRead = 0;
  private readonly notifier: PurgeNotifier;
  private readonly tiers: Tiers;
  /** Other processes name a tag by its hash, so with a store that is what it is found by. */
  private readonly idOf: (tag: string) => string;
  private readonly owner: TierOwner;
  /** Other caches of this process that serve the same app. */
  private readonly partners = new Set<Engine>();
  private readonly codecs = new Map<Layer, Codec<Entry>>();
  private readonly parts = new Map<string, unknown>();
  private readonly background = new Set<Promise<unknown>>();
  private isClosed = false;

  constructor(
    readonly settings: Settings,
    retention?: Retention,
  ) {
    const { store, maxBytes } = settings;
    const reporter = (this.reporter = new Reporter(settings.onEvent, settings.dryRun));
    this.enabled = settings.enabled;
    this.idOf = store ? tagId : (tag) => tag;
    const memory = new Memory(maxBytes, reporter, this.idOf, retention);
    const purges = new PurgeLog(this.idOf);
    this.misses = new MissLog(purges);
    const applyPurge = this.applyPurge.bind(this);
    this.notifier = new PurgeNotifier(settings, reporter);
    const onPurgesSent = (): Promise<void> => this.notifier.repeatUnsent();
    this.owner = { settings, reporter, purges, applyPurge, onPurgesSent };
    const shared = store && new SharedTier(store, this.owner);
    this.tiers = { memory, purges, shared };
  }

  get isStoreDown(): boolean {
    return this.tiers.shared?.available === false;
  }

  get storeStatus(): StoreStatus | undefined {
    return this.tiers.shared?.status;
  }

  /** What the in-process tier holds. */
  get contents(): Pick<Memory, 'size' | 'bytes' | 'entries'> {
    return this.tiers.memory;
  }

  /** Answers questions about the purges that this process has made or heard of. */
  get purgeHistory(): Omit<PurgeLog, `record${string}` | `note${string}`> {
    return this.tiers.purges;
  }

  namespace<E extends Entry, Outcome = void>(layer: Layer, codec: Codec<E>): Namespace<E, Outcome> {
    return this.part(`${layer} entries`, () => {
      this.codecs.set(layer, codec);
      return new Namespace(this.tiers, codec, this);
    });
  }

  /** State that a layer above keeps for each cache, made on first use. */
  part<T>(name: string, create: () => T): T {
    if (!this.parts.has(name)) this.parts.set(name, create());
    return this.parts.get(name) as T;
  }

  /** From now on the time of each tag's latest purge is kept, here and in the store. */
  keepPurgeTimes(): PurgeTimes {
    return (this.owner.purgeTimes ??= new PurgeTimes(this.idOf, this.tiers.shared?.times));
  }

  /** When this version was built, given this process's own idea. `undefined` if the store is down. */
  async buildTime(own: number): Promise<number | undefined> {
    const { shared } = this.tiers;
    return shared ? shared.times.buildTime(this.settings.version, own) : own;
  }

  /** From now on a purge of either is a purge of both. */
  pairWith(other: Engine): void {
    if (other === this) return;
    this.partners.add(other);
    other.partners.add(this);
  }

  /** Every purge of this process. It applies here at once, and rejects if the store fails. */
  async purge(what: PurgeRequest): Promise<void> {
    await Promise.all([this, ...this.partners].map((engine) => engine.purgeOwn(what)));
  }

  private async purgeOwn(what: PurgeRequest): Promise<void> {
    const { tags = [], paths = [], components = [], all = false, soft = false } = what;
    const { purges, shared } = this.tiers;
    const { invalidations } = this.reporter;
    invalidations.tag += tags.length;
    invalidations.path += paths.length;
    invalidations.component += components.length;
    invalidations.clear += Number(all);

    const purged = purgedTags(what, (path) => this.rulePaths.has(path));
    if (purged.length === 0 && !all) return;
    const ids = all ? 'all' : purged.map(this.idOf);
    purges.noteOwn();
    this.owner.purgeTimes?.note(ids, Date.now());
    this.applyPurge(ids, soft);
    const stored = shared?.purger.purge(ids, soft) ?? Promise.resolve();
    this.onOwnPurge?.(stored);
    if (what.isImplicit || !this.settings.onPurge) return stored;
    const lists = { tags: tags.map(cdnSpelling), paths: [...paths], components: [...components] };
    await this.notifier.notify({ ...lists, all, soft }, stored);
  }

  /** Resolves once all purges that are in the store have been applied here. It may reject. */
  async catchUp(): Promise<void> {
    await this.tiers.shared?.journal.sync();
  }

  /** The same for a request, which waits no longer than its budget allows. It says whether it did. */
  async catchUpWithin(budget: StoreBudget): Promise<boolean> {
    const read = (): Promise<boolean> => this.catchUp().then(() => true);
    return (await this.tiers.shared?.withinBudget(budget, read)) ?? false;
  }

  /** Waits for the writes so far, one `storeTimeout` at most. It never rejects. */
  async flush(): Promise<void> {
    const { shared } = this.tiers;
    if (!shared?.available) return;
    await withDeadline(shared.writer.flush(), this.settings.storeTimeoutMs).catch(() => {});
  }

  /**
   * Starts work that no visitor waits for, and says whether it did. `close` waits for it, since the
   * app closes its database next, so it must end in a bounded time. It must not reject.
   */
  startInBackground(work: () => Promise<unknown>): boolean {
    if (this.isClosed) return false;
    const done = work().finally(() => this.background.delete(done));
    this.background.add(done);
    return true;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.background.size > 0) await Promise.all(this.background);
    await this.tiers.shared?.close();
  }

  /** Where the purges of this process and of the others meet. */
  private applyPurge(tagIds: readonly string[] | 'all', isSoft = false): void {
    const { memory, purges } = this.tiers;
    if (tagIds === 'all') {
      purges.recordAll();
      return memory.clear();
    }
    const now = Date.now();
    for (const id of tagIds) {
      purges.record(id);
      for (const key of memory.index.keysOf(id)) {
        const entry = isSoft ? memory.peek(key) : undefined;
        const isKept = entry && this.codecs.get(entry.layer)?.makeStale?.(entry, now);
        if (!isKept) memory.delete(key);
      }
    }
  }
}
