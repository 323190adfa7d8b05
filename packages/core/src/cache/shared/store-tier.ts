import type { PortableEntry } from '../../model/entry';
import type { Reporter } from '../../model/reporter';
import { stamp } from '../../model/stamp';
import type { Store } from '../../stores/store';
import type { Settings } from '../options';
import type { PurgeLog } from '../purge-log';
import type { SharedTier } from '../shared-tier';
import { withDeadline } from './deadline';
import { addressOf, decodeEntry, type Address, type StoredEntry } from './entry-format';
import type { LocalTier } from './follower';
import { Journal } from './journal';
import { tagId } from './layout';
import { Link } from './link';
import { readMarks, type Marks } from './marks';
import { Poller } from './poller';
import { Purger } from './purger';
import { Writer } from './writer';

/** The longest that `close` waits for writes and purges that are still on their way. */
const CLOSE_DEADLINE_MS = 500;

/** The cache that the tier serves. */
export interface TierOwner extends LocalTier {
  readonly settings: Settings;
  readonly reporter: Reporter;
  readonly purges: PurgeLog;
}

interface Candidate extends StoredEntry {
  address: Address;
  tagIds: string[];
}

/** The shared tier on any `Store`. */
export class StoreTier implements SharedTier {
  private readonly link: Link;
  private readonly journal: Journal;
  private readonly purger: Purger;
  private readonly writer: Writer;
  private readonly poller: Poller;

  constructor(
    store: Store,
    private readonly owner: TierOwner,
  ) {
    const { settings, reporter, purges } = owner;
    const link = (this.link = new Link(store, reporter, settings.storeTimeoutMs));
    const journal = (this.journal = new Journal(link, owner));
    const purger = (this.purger = new Purger(link, journal));
    this.writer = new Writer({ link, journal, purger, purges });
    this.poller = new Poller(settings.syncIntervalMs, {
      poll: () => this.poll(),
      isUrgent: () => link.health !== 'up' || purger.hasUnsent,
    });
  }

  get available(): boolean {
    return this.link.health === 'up';
  }

  async load(keys: readonly string[]): Promise<(PortableEntry | undefined)[]> {
    if (!this.available || keys.length === 0) return keys.map(() => undefined);
    try {
      const { storeTimeoutMs } = this.owner.settings;
      return await this.link.attempt('read', () => withDeadline(this.read(keys), storeTimeoutMs));
    } catch {
      return keys.map(() => undefined);
    }
  }

  save(key: string, entry: PortableEntry): void {
    // A process's first entries wait for a client that is still connecting.
    if (this.link.health === 'down' && this.journal.history) return;
    try {
      this.writer.save(this.addressOf(key), entry);
    } catch (error) {
      this.owner.reporter.error(error, 'store-write');
    }
  }

  flush(): Promise<void> {
    return this.writer.flush();
  }

  remove(key: string): void {
    this.writer.remove(this.addressOf(key));
  }

  invalidate(tags: readonly string[]): Promise<void> {
    return this.purger.invalidate(tags);
  }

  clear(): Promise<void> {
    return this.purger.clear();
  }

  async close(): Promise<void> {
    this.poller.stop();
    if (this.link.health !== 'down') {
      const drained = Promise.allSettled([this.purger.flush(), this.writer.flush()]);
      await withDeadline(drained, CLOSE_DEADLINE_MS).catch(() => {});
    }
    this.link.close();
  }

  private addressOf(key: string): Address {
    return addressOf(this.owner.settings.version, key);
  }

  private async poll(): Promise<void> {
    await this.journal.sync();
    this.link.recover();
    // Not awaited: the next poll must not wait for a backlog.
    this.purger.flush().catch(() => {});
    void this.writer.flush();
  }

  /** Two round trips: the entries, then the marks of their tags. */
  private async read(keys: readonly string[]): Promise<(PortableEntry | undefined)[]> {
    const addresses = keys.map((key) => this.addressOf(key));
    const beingRemoved = new Set(addresses.filter((address) => this.writer.isRemoving(address)));
    const storedKeys = addresses.map((address) => address.key);
    const values = await this.link.get([...storedKeys, ...this.journal.probeKeys()]);

    const candidates = addresses.map((address, index): Candidate | undefined => {
      const stored = beingRemoved.has(address) ? undefined : decodeEntry(address, values[index]);
      return stored && { ...stored, address, tagIds: stored.entry.tags.map(tagId) };
    });
    const tagIds = new Set(candidates.flatMap((candidate) => candidate?.tagIds ?? []));
    const [marks] = await Promise.all([
      readMarks(this.link, [...tagIds]),
      this.journal.follow(values.slice(keys.length)),
    ]);

    // Every purge known so far is checked now. Any other will be applied after this date.
    const date = stamp();
    return candidates.map((candidate) =>
      candidate && this.isValid(candidate, marks) ? { ...candidate.entry, date } : undefined,
    );
  }

  private isValid({ entry, proof, address, tagIds }: Candidate, marks: Marks): boolean {
    const { history } = this.journal;
    if (history?.epoch !== proof.epoch || entry.expiresAt <= Date.now()) return false;
    if (this.purger.covers(tagIds) || this.writer.isRemoving(address)) return false;
    return tagIds.every(
      (id, index) =>
        marks.get(id) === proof.marks[index] && !history.wasPurgedAfter(proof.position, id),
    );
  }
}
