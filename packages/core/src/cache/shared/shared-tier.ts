import type { SharedEntry } from '../entry';
import type { Store } from '../../stores/store';
import { withDeadline } from './deadline';
import { Reader, type FoundEntries } from './entries/reader';
import type { TierOwner } from './journal/follower';
import { Journal } from './journal/journal';
import { EPOCH_TTL_MS, tagId } from './layout';
import { StoreClient, type Health } from './store-client';
import { changeTagVersions, readTagVersions } from './entries/tag-versions';
import { OutageGuard } from './outage-guard';
import { startPolling } from './poller';
import { Purger } from './purger';
import { TimesInStore } from './times';
import { Writer } from './entries/writer';

/** The longest that `close` waits for writes and purges that are still on their way. */
const CLOSE_DEADLINE_MS = 500;

/** How much of `storeTimeout` one request has spent, on its page and all that is in it. */
export interface StoreBudget {
  storeWaitedMs?: number;
}

export interface StoreStatus {
  state: Health | 'connecting' | 'read-only';
  /** Since its last outage. `Infinity` if it has had none. */
  backForMs: number;
  hasUnsentPurges: boolean;
}

export interface LoadOptions<E = SharedEntry> {
  /** The wait ends when this is spent, and is added to it. */
  budget?: StoreBudget;
  /**
   * Names further keys, given the entries before they are checked against purges. They are read
   * along with that check, and their entries follow the others in the result.
   */
  more?(unchecked: (E | undefined)[]): string[];
}

/** The shared tier on any `Store`. Keys are the layers' own; the tier hashes and versions them. */
export class SharedTier {
  readonly times: TimesInStore;
  readonly journal: Journal;
  readonly purger: Purger;
  readonly writer: Writer;
  private readonly client: StoreClient;
  private readonly reader: Reader;
  private readonly outageGuard: OutageGuard;
  private readonly stopPolling: () => void;

  constructor(
    store: Store,
    private readonly owner: TierOwner,
  ) {
    const { settings, reporter } = owner;
    const client = (this.client = new StoreClient(store, reporter, settings.storeTimeoutMs));
    const journal = (this.journal = new Journal(client, owner));
    const purger = (this.purger = new Purger(client, journal, owner));
    this.times = new TimesInStore(client);
    const writer = (this.writer = new Writer({ client, journal, purger, owner }));
    this.reader = new Reader({ client, journal, purger, owner }, writer);
    this.outageGuard = new OutageGuard(client, journal, owner);
    const isUrgent = (): boolean => client.health !== 'up' || purger.hasUnsent;
    this.stopPolling = startPolling(settings.syncIntervalMs, () => this.poll(), isUrgent);
  }

  /** False while the store is being skipped after a failure. Do not wait for it then. */
  get available(): boolean {
    return this.client.health === 'up';
  }

  get status(): StoreStatus {
    const { health, recoveredAt } = this.client;
    let state: StoreStatus['state'] = health;
    if (health === 'up' && !this.journal.history) state = 'connecting';
    const refusesPurges = this.purger.wasRefused || !this.outageGuard.takesPurges;
    if (health !== 'down' && refusesPurges) state = 'read-only';
    const backForMs = performance.now() - recoveredAt;
    return { state, backForMs, hasUnsentPurges: this.purger.hasUnsent };
  }

  canLoad({ storeWaitedMs = 0 }: StoreBudget = {}): boolean {
    return this.available && storeWaitedMs < this.owner.settings.storeTimeoutMs;
  }

  /**
   * Entries that are neither expired nor purged, in the order of `keys`. It never rejects, and
   * settles within the deadline. It also applies other processes' purges.
   */
  async load(keys: readonly string[], options: LoadOptions = {}): Promise<FoundEntries> {
    const read = (): Promise<FoundEntries> => this.reader.read(keys, options.more);
    const loaded = keys.length > 0 ? await this.withinBudget(options.budget ?? {}, read) : [];
    return loaded ?? keys.map(() => undefined);
  }

  /** Which of the tags have a version in the store. */
  knowsTags(tags: readonly string[], budget: StoreBudget): Promise<boolean[] | undefined> {
    const ids = tags.map(tagId);
    return this.withinBudget(budget, async () => {
      const versions = await readTagVersions(this.client, ids);
      return ids.map((id) => versions.has(id));
    });
  }

  /** Gives a version to a tag that no entry has, in the background. */
  announceTag(tag: string): void {
    // Its failure costs another process one wait, and is not worth an event.
    changeTagVersions(this.client, [tagId(tag)], EPOCH_TTL_MS).catch(() => {});
  }

  /** Writes in the background. */
  save(key: string, entry: SharedEntry): void {
    // A process's first entries wait for a client that is still connecting.
    if (this.client.health === 'down' && this.journal.history) return;
    try {
      this.writer.save(key, entry);
    } catch (error) {
      this.owner.reporter.error(error, 'store-write');
    }
  }

  async close(): Promise<void> {
    this.stopPolling();
    if (this.client.health !== 'down') {
      const drained = Promise.allSettled([this.purger.flush(), this.writer.flush()]);
      await withDeadline(drained, CLOSE_DEADLINE_MS).catch(() => {});
    }
    this.client.close();
  }

  /** `undefined` if the store is being skipped, fails, or outlasts the request's budget. */
  async withinBudget<T>(budget: StoreBudget, read: () => Promise<T>): Promise<T | undefined> {
    if (!this.canLoad(budget)) return undefined;
    const { storeTimeoutMs } = this.owner.settings;
    const { storeWaitedMs = 0 } = budget;
    const start = performance.now();
    const reading = this.client
      .attempt('read', () => withDeadline(read(), storeTimeoutMs))
      .catch(() => undefined);
    try {
      return await (storeWaitedMs > 0
        ? withDeadline(reading, storeTimeoutMs - storeWaitedMs)
        : reading);
    } catch (error) {
      this.owner.reporter.error(error, 'store-read');
      // A short rest of a budget says little of the store. The time of the whole read does.
      void reading.then(() => this.client.checkSpeed());
      return undefined;
    } finally {
      // Waits that overlap count once.
      const waitedMs = storeWaitedMs + performance.now() - start;
      budget.storeWaitedMs = Math.max(budget.storeWaitedMs ?? 0, waitedMs);
    }
  }

  private async poll(): Promise<void> {
    await this.outageGuard.poll();
    this.client.recover();
    // Not awaited: the next poll must not wait for a backlog.
    const noteSent = (): unknown => !this.purger.hasUnsent && this.owner.onPurgesSent();
    this.purger.flush().then(noteSent, () => {});
    this.writer.retryRemovals();
    void this.writer.flush();
  }
}
