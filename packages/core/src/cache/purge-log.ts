import { LRUCache } from 'lru-cache';
import type { EntryMeta } from '../model/entry';
import { stamp } from '../model/stamp';
import { detach } from '../model/strings';

const MAX_LOG_CHARACTERS = 1_000_000;
const RECORD_OVERHEAD = 80;

/** Remembers recent invalidations, so that a render that began before one cannot be stored. */
export class PurgeLog {
  /** Whatever began before this is refused. It rises when the log has to forget. */
  private floor = 0;
  /** The date of the latest invalidation. Most entries began after it. */
  private latest = 0;
  /** The date of this process's own latest purge. */
  private latestOwn = 0;
  /** When another process made its latest, by `Date.now()`. */
  private latestForeignTime = 0;
  private readonly dates = new LRUCache<string, number>({
    maxSize: MAX_LOG_CHARACTERS,
    sizeCalculation: (_date, tag) => Math.min(tag.length + RECORD_OVERHEAD, MAX_LOG_CHARACTERS),
    dispose: (date, _tag, reason) => {
      if (reason === 'evict') this.floor = Math.max(this.floor, date);
    },
  });

  constructor(private readonly idOf: (tag: string) => string) {}

  record(tagId: string): void {
    this.latest = stamp();
    this.dates.set(detach(tagId), this.latest);
  }

  recordAll(): void {
    this.dates.clear();
    this.floor = this.latest = stamp();
  }

  noteOwn(): void {
    this.latestOwn = stamp();
  }

  /** `time` is by the other process's clock, which may be far ahead. */
  noteForeign(time: number): void {
    this.latestForeignTime = Math.max(this.latestForeignTime, Math.min(time, Date.now()));
  }

  /** Whether every purge so far is older than a request, however late it was heard of. */
  wereAllMadeBefore(arrival: { date: number; time: number }): boolean {
    return this.latestOwn < arrival.date && this.latestForeignTime <= arrival.time;
  }

  hasAnySince(date: number): boolean {
    return date < this.latest;
  }

  /** Whether one of the entry's tags was invalidated after its request began. */
  overtook({ date, tags }: Pick<EntryMeta, 'date' | 'tags'>): boolean {
    if (date >= this.latest) return false;
    return date < this.floor || tags.some((tag) => date < (this.dates.peek(this.idOf(tag)) ?? 0));
  }
}
