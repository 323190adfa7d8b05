import { LRUCache } from 'lru-cache';
import { digest } from '../../model/keys';
import { runInScope } from '../../request/scope';
import { MAX_WAIT_MS, UNSTORABLE_MS } from '../limits';

/**
 * How a render ended, for the requests that waited for it.
 * - `stored`: they look again.
 * - `lost`: it was aborted, so one of them takes its place.
 * - `purged`: a request that began after the purge takes its place.
 * - `unstorable` and `slow`: each renders for itself.
 */
export type Landing = 'stored' | 'lost' | 'purged' | 'unstorable' | 'slow';
export type Land = (landing: Landing) => void;

/** A note takes about 200 bytes, so notes add about 1% to the cache's budget. */
const BUDGET_BYTES_PER_NOTE = 16 * 1024;
const MIN_NOTES = 16;
const MAX_NOTES = 10_000;

/** Lets concurrent misses for one page share a render. */
export class Flights {
  private readonly waiters = new Map<string, Land[]>();
  /** Until when requests do not queue, by the digest of their key. */
  private readonly unstorable: LRUCache<string, number>;

  constructor(maxBytes: number) {
    const notes = Math.floor(maxBytes / BUDGET_BYTES_PER_NOTE);
    this.unstorable = new LRUCache({ max: Math.min(Math.max(notes, MIN_NOTES), MAX_NOTES) });
  }

  isUnstorable(key: string): boolean {
    return this.unstorable.size > 0 && (this.unstorable.get(digest(key)) ?? 0) > Date.now();
  }

  has(key: string): boolean {
    return this.waiters.has(key);
  }

  /** Waits for the render of a key that `has` one. */
  join(key: string): Promise<Landing> {
    return new Promise((resolve) => this.waiters.get(key)?.push(resolve));
  }

  /** Starts a render. If `leads`, others can join it. Call the result when its fate is known. */
  start(key: string, leads: boolean): Land {
    const release = leads && !this.waiters.has(key) ? this.open(key) : undefined;
    return (landing) => {
      if (landing === 'unstorable') this.unstorable.set(digest(key), Date.now() + UNSTORABLE_MS);
      if (landing === 'stored' && this.unstorable.size > 0) this.unstorable.delete(digest(key));
      release?.(landing);
    };
  }

  private open(key: string): Land {
    const waiters: Land[] = [];
    const release: Land = (landing) => {
      if (this.waiters.get(key) !== waiters) return;
      this.waiters.delete(key);
      clearTimeout(timer);
      // After a purge, the latest request has the best chance of having begun after it.
      if (landing === 'purged') waiters.reverse();
      for (const wake of waiters) wake(landing);
    };
    const timer = runInScope(undefined, () => setTimeout(release, MAX_WAIT_MS, 'slow').unref());
    this.waiters.set(key, waiters);
    return release;
  }
}
