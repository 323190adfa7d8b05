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
  private readonly dates = new LRUCache<string, number>({
    maxSize: MAX_LOG_CHARACTERS,
    sizeCalculation: (_date, tag) => Math.min(tag.length + RECORD_OVERHEAD, MAX_LOG_CHARACTERS),
    dispose: (date, _tag, reason) => {
      if (reason === 'evict') this.floor = Math.max(this.floor, date);
    },
  });

  record(tag: string): void {
    this.dates.set(detach(tag), stamp());
  }

  recordAll(): void {
    this.dates.clear();
    this.floor = stamp();
  }

  /** Whether one of the entry's tags was invalidated after its request began. */
  overtook({ date, tags }: Pick<EntryMeta, 'date' | 'tags'>): boolean {
    return date < this.floor || tags.some((tag) => date < (this.dates.peek(tag) ?? 0));
  }
}
