import type { PortableEntry } from '../../model/entry';
import type { Reporter } from '../../model/reporter';
import { stamp } from '../../model/stamp';
import type { Store } from '../../stores/store';
import type { Settings } from '../options';
import type { PurgeLog } from '../purge-log';
import type { LoadOptions, SharedTier } from '../shared-tier';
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

interface Fetched {
  candidates: (Candidate | undefined)[];
  probe: (Buffer | undefined)[];
}

function tagIdsOf(candidates: Fetched['candidates']): Set<string> {
  return new Set(candidates.flatMap((candidate) => candidate?.tagIds ?? []));
}

type Loaded = (PortableEntry | undefined)[];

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

  async load(keys: readonly string[], options: LoadOptions = {}): Promise<Loaded> {
    const { budget = {}, more } = options;
    const { storeTimeoutMs } = this.owner.settings;
    const { storeWaitedMs = 0 } = budget;
    const misses = keys.map(() => undefined);
    if (!this.available || keys.length === 0 || storeWaitedMs >= storeTimeoutMs) return misses;

    const start = performance.now();
    const reading = this.link
      .attempt('read', () => withDeadline(this.read(keys, more), storeTimeoutMs))
      .catch(() => misses);
    try {
      return await (storeWaitedMs > 0
        ? withDeadline(reading, storeTimeoutMs - storeWaitedMs)
        : reading);
    } catch (error) {
      this.owner.reporter.error(error, 'store-read');
      // A short rest of a budget says little of the store. The time of the whole read does.
      void reading.then(() => this.link.checkSpeed());
      return misses;
    } finally {
      // Waits that overlap count once.
      const waitedMs = storeWaitedMs + performance.now() - start;
      budget.storeWaitedMs = Math.max(budget.storeWaitedMs ?? 0, waitedMs);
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

  private async fetch(keys: readonly string[], probeKeys: string[] = []): Promise<Fetched> {
    const addresses = keys.map((key) => this.addressOf(key));
    const beingRemoved = new Set(addresses.filter((address) => this.writer.isRemoving(address)));
    const values = await this.link.get([...addresses.map((address) => address.key), ...probeKeys]);
    const candidates = addresses.map((address, index): Candidate | undefined => {
      const stored = beingRemoved.has(address) ? undefined : decodeEntry(address, values[index]);
      return stored && { ...stored, address, tagIds: stored.entry.tags.map(tagId) };
    });
    return { candidates, probe: values.slice(keys.length) };
  }

  /** Two round trips: the entries, then their tags' marks. A third if `more` brings other tags. */
  private async read(keys: readonly string[], more: LoadOptions['more']): Promise<Loaded> {
    const first = await this.fetch(keys, this.journal.probeKeys());
    const moreKeys = more?.(first.candidates.map((each) => each && { ...each.entry, date: 0 }));
    const tagIds = tagIdsOf(first.candidates);
    const [marks, second] = await Promise.all([
      readMarks(this.link, [...tagIds]),
      this.fetch(moreKeys ?? []),
      this.journal.follow(first.probe),
    ]);
    const otherIds = [...tagIdsOf(second.candidates)].filter((id) => !tagIds.has(id));
    for (const [id, mark] of await readMarks(this.link, otherIds)) marks.set(id, mark);
    const candidates = [...first.candidates, ...second.candidates];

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
