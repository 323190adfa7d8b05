import { LRUCache } from 'lru-cache';
import type { Head, Purge } from './format';

const MAX_PURGES = 1024;
const MAX_TAGS = 20_000;

/** What this process has read of one epoch's journal. */
export class EpochHistory {
  private readonly ids = new Map<number, string>();
  /** Forgetting is safe: this matters only until a purge has changed its tags' versions. */
  private readonly purgedAt = new LRUCache<string, number>({
    maxSize: MAX_TAGS,
    sizeCalculation: () => 1,
  });

  constructor(
    readonly epoch: string,
    /** The last purge that was read. */
    public last: Head,
  ) {
    this.ids.set(0, epoch).set(last.position, last.id);
  }

  note(position: number, purge: Purge): void {
    if (position > this.last.position) this.last = { position, id: purge.id };
    this.ids.set(position, purge.id);
    this.ids.delete(position - MAX_PURGES);
    for (const tag of purge.tags) this.purgedAt.set(tag, position);
  }

  includes({ position, id }: Head): boolean {
    return this.ids.get(position) === id;
  }

  wasPurgedAfter(position: number, tagId: string): boolean {
    return (this.purgedAt.peek(tagId) ?? 0) > position;
  }
}
