import { LRUCache } from 'lru-cache';
import type { EntryMeta } from './entry';
import { nextSequence } from '../util/sequence';
import { detach } from '../util/strings';

const MAX_LOG_CHARACTERS = 1_000_000;
const RECORD_OVERHEAD = 80;

/** Remembers recent purges, so that a render that began before one cannot be stored. */
export class PurgeLog {
  /** Whatever began before this is refused. It rises when the log has to forget. */
  private floor = 0;
  /** The sequence number of the latest purge. Most entries began after it. */
  private latest = 0;
  private latestClear = 0;
  /** That of this process's own latest purge. */
  private latestOwn = 0;
  /** When another process made its latest, by `Date.now()`. */
  private latestForeignTime = 0;
  private readonly sequences = new LRUCache<string, number>({
    maxSize: MAX_LOG_CHARACTERS,
    sizeCalculation: (_sequence, tag) => Math.min(tag.length + RECORD_OVERHEAD, MAX_LOG_CHARACTERS),
    dispose: (sequence, _tag, reason) => {
      if (reason === 'evict') this.floor = Math.max(this.floor, sequence);
    },
  });

  constructor(private readonly idOf: (tag: string) => string) {}

  /** Changes with every purge. */
  get generation(): number {
    return this.latest;
  }

  record(tagId: string): void {
    this.latest = nextSequence();
    this.sequences.set(detach(tagId), this.latest);
  }

  recordAll(): void {
    this.sequences.clear();
    this.floor = this.latest = this.latestClear = nextSequence();
  }

  noteOwn(): void {
    this.latestOwn = nextSequence();
  }

  /** `time` is by the other process's clock, which may be far ahead. */
  noteForeign(time: number): void {
    this.latestForeignTime = Math.max(this.latestForeignTime, Math.min(time, Date.now()));
  }

  /** Whether every purge so far is older than a request, however late it was heard of. */
  wereAllMadeBefore(arrival: { sequence: number; time: number }): boolean {
    return this.latestOwn < arrival.sequence && this.latestForeignTime <= arrival.time;
  }

  wasClearedSince(sequence: number): boolean {
    return sequence < this.latestClear;
  }

  hasAnySince(sequence: number): boolean {
    return sequence < this.latest;
  }

  /** Whether one of the entry's tags was purged after its request began. */
  wasPurgedSince({ sequence, tags }: Pick<EntryMeta, 'sequence' | 'tags'>): boolean {
    if (sequence >= this.latest) return false;
    return (
      sequence < this.floor ||
      tags.some((tag) => sequence < (this.sequences.peek(this.idOf(tag)) ?? 0))
    );
  }
}
