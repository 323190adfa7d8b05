import { LRUCache } from 'lru-cache';
import { digest } from '../../keys/key-of';
import type { ReasonCode } from '../../telemetry/reasons';
import { UNSTORABLE_MS } from '../limits';

/** A note takes about 200 bytes, so notes add about 1% to the cache's budget. */
const BUDGET_BYTES_PER_NOTE = 16 * 1024;
const MIN_NOTES = 16;
const MAX_NOTES = 10_000;

/** A set of keys, each of which leaves it after a while. */
export class RecentKeys {
  /** By the digest of its key. */
  private readonly notes: LRUCache<string, { until: number; code: ReasonCode | undefined }>;

  constructor(maxBytes: number) {
    const notes = Math.floor(maxBytes / BUDGET_BYTES_PER_NOTE);
    this.notes = new LRUCache({ max: Math.min(Math.max(notes, MIN_NOTES), MAX_NOTES) });
  }

  has(key: string): boolean {
    return this.notes.size > 0 && (this.notes.get(digest(key))?.until ?? 0) > Date.now();
  }

  /** What the key was added for. */
  codeOf(key: string): ReasonCode | undefined {
    return this.has(key) ? this.notes.get(digest(key))?.code : undefined;
  }

  add(key: string, code = this.codeOf(key)): void {
    this.notes.set(digest(key), { until: Date.now() + UNSTORABLE_MS, code });
  }

  delete(key: string): void {
    if (this.notes.size > 0) this.notes.delete(digest(key));
  }
}
