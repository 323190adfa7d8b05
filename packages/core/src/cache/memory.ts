import { LRUCache } from 'lru-cache';
import type { Entry } from './entry';
import type { Reporter } from '../telemetry/reporter';
import { detach, stringBytes } from '../util/strings';
import { TagIndex } from './tag-index';
import { ClockWatch } from './clock-watch';

/** The entry object with its arrays, and its slots in the LRU's map and lists. */
const ENTRY_OVERHEAD_BYTES = 320;
/** A tag's slots in the entry and in the index. */
const TAG_OVERHEAD_BYTES = 72;

/** The memory that an entry retains, bookkeeping included. */
export function footprint(key: string, entry: Entry): number {
  let bytes = ENTRY_OVERHEAD_BYTES + stringBytes(key) + Math.ceil(entry.bytes);
  for (const tag of entry.tags) bytes += TAG_OVERHEAD_BYTES + stringBytes(tag);
  return bytes;
}

/** Limits on component entries on top of the byte budget, as the older libraries offered them. */
export interface Retention {
  /** Whether to store an entry, whose lifetime it may shorten. */
  admits?(key: string, entry: Entry): boolean;
  /** Gives the keys of the entries that must make room. */
  added(key: string, entry: Entry): string[];
  /** Whether an entry that was asked for is still good. */
  keeps(key: string, entry: Entry): boolean;
  removed?(key: string): void;
  cleared?(): void;
}

/** The in-process tier: an LRU with a byte budget, whose entries can be found by tag. */
export class Memory {
  readonly index = new TagIndex();
  private readonly lru: LRUCache<string, Entry>;
  private readonly clock = new ClockWatch();

  constructor(
    maxBytes: number,
    private readonly reporter: Reporter,
    /** What a tag is indexed under. */
    private readonly idOf: (tag: string) => string,
    private readonly retention?: Retention,
  ) {
    this.lru = new LRUCache<string, Entry>({
      maxSize: maxBytes,
      dispose: (entry, key) => this.forget(key, entry),
      // After, so that a listener finds the LRU in a settled state.
      disposeAfter: (entry, _key, reason) => {
        if (reason === 'evict' && !entry.bookkeeping)
          reporter.meter(entry.layer, entry.name).evict();
      },
    });
  }

  get size(): number {
    return this.reporter.meters().reduce((sum, meter) => sum + meter.entries, 0);
  }

  get bytes(): number {
    return this.lru.calculatedSize;
  }

  get(key: string): Entry | undefined {
    const entry = this.lru.get(key);
    if (entry === undefined) return undefined;
    const isLive = entry.expiresAt === Infinity || this.isUnexpired(entry);
    if (isLive && this.retentionOf(entry)?.keeps(key, entry) !== false) return entry;
    this.lru.delete(key);
    return undefined;
  }

  /** Like `get`, but expired entries are returned and nothing is marked as used. */
  peek(key: string): Entry | undefined {
    return this.lru.peek(key);
  }

  /** Says whether the entry fitted. Set an entry again after its `bytes` have to change. */
  set(key: string, entry: Entry, bytes = entry.bytes): boolean {
    if (entry.expiresAt !== Infinity) this.checkClock(Date.now());
    const retention = this.retentionOf(entry);
    if (retention?.admits?.(key, entry) === false) return false;
    this.lru.delete(key);
    entry.bytes = bytes;
    const size = footprint(key, entry);
    if (size > this.lru.maxSize) return false;

    const ownKey = detach(key);
    entry.tags = entry.tags.map(detach);
    for (const tag of entry.tags) this.index.add(this.idOf(tag), ownKey);
    const meter = this.reporter.meter(entry.layer, entry.name);
    if (!entry.bookkeeping) meter.entries += 1;
    meter.bytes += size;
    this.lru.set(ownKey, entry, { size });
    for (const evicted of retention?.added(ownKey, entry) ?? []) this.evict(evicted);
    return true;
  }

  delete(key: string): void {
    this.lru.delete(key);
  }

  entries(): Iterable<[string, Entry]> {
    return this.lru.entries() as Iterable<[string, Entry]>;
  }

  clear(): void {
    this.lru.clear();
    this.retention?.cleared?.();
  }

  private isUnexpired(entry: Entry): boolean {
    const now = Date.now();
    return this.checkClock(now) && entry.expiresAt > now;
  }

  /** If the clock was set back, drops all that has a lifetime, and gives `false`. */
  private checkClock(now: number): boolean {
    if (!this.clock.hasSteppedBack(now)) return true;
    for (const [key, entry] of [...this.entries()]) {
      if (entry.expiresAt !== Infinity) this.lru.delete(key);
    }
    return false;
  }

  private retentionOf(entry: Entry): Retention | undefined {
    return this.retention && entry.layer === 'component' ? this.retention : undefined;
  }

  private evict(key: string): void {
    const entry = this.lru.peek(key);
    this.lru.delete(key);
    if (entry) this.reporter.meter(entry.layer, entry.name).evict();
  }

  private forget(key: string, entry: Entry): void {
    for (const tag of entry.tags) this.index.remove(this.idOf(tag), key);
    const meter = this.reporter.meter(entry.layer, entry.name);
    if (!entry.bookkeeping) meter.entries -= 1;
    meter.bytes -= footprint(key, entry);
    this.retentionOf(entry)?.removed?.(key);
  }
}
