import { isTimeout, withDeadline } from './deadline';
import type { TierOwner } from './journal/follower';
import type { Journal } from './journal/journal';
import type { StoreClient } from './store-client';
import { changeTagVersions } from './entries/tag-versions';
import { SerialQueue } from '../../util/serial-queue';

/** Short of two seconds by enough for a timer that fires late. */
const PURGE_DEADLINE_MS = 1600;
const MAX_TAGS_PER_PURGE = 1000;
/** A longer backlog is sent as a `clear`, which needs no list. */
const MAX_UNSENT_TAGS = 100_000;

const NOT_TAKEN =
  'ssr-cache: the purge applies in this process, but the store did not take it. ' +
  'It is sent again when the store is back, unless the cache is closed first.';

/** Sends this process's purges. One that the store did not take is kept and sent later. */
export class Purger {
  /** Tag ids, each with the last call that asked for it, and whether every such call was soft. */
  private readonly unsent = new Map<string, { call: number; isSoft: boolean }>();
  private unsentClear: number | undefined;
  private calls = 0;
  /** Whether the store answered the last attempt to send with an error. */
  wasRefused = false;
  private readonly queue = new SerialQueue();

  constructor(
    private readonly client: StoreClient,
    private readonly journal: Journal,
    private readonly owner: TierOwner,
  ) {}

  get hasUnsent(): boolean {
    return this.unsentClear !== undefined || this.unsent.size > 0;
  }

  /** Whether the store may still hold an entry with these tag ids that was purged here. */
  covers(ids: readonly string[]): boolean {
    return this.unsentClear !== undefined || ids.some((id) => this.unsent.has(id));
  }

  purge(tagIds: readonly string[] | 'all', isSoft = false): Promise<void> {
    this.calls += 1;
    if (tagIds === 'all' || this.unsent.size + tagIds.length > MAX_UNSENT_TAGS) {
      this.unsentClear = this.calls;
      this.unsent.clear();
    } else {
      for (const id of tagIds) {
        const wasSoft = this.unsent.get(id)?.isSoft ?? true;
        this.unsent.set(id, { call: this.calls, isSoft: isSoft && wasSoft });
      }
    }
    return this.confirm();
  }

  /** Sends all that was asked for so far. Purges that wait together are sent as one. */
  flush(): Promise<void> {
    return this.queue.share(async () => {
      if (!this.hasUnsent) return;
      try {
        await this.client.attempt('invalidate', () => this.send());
        this.wasRefused = false;
      } catch (error) {
        this.wasRefused = !isTimeout(error);
        throw error;
      }
    });
  }

  /** Waits for the purges that are on their way. It never rejects. */
  idle(): Promise<void> {
    return this.queue.idle();
  }

  private async confirm(): Promise<void> {
    try {
      await withDeadline(this.sendOrEndEpoch(), PURGE_DEADLINE_MS);
    } catch (cause) {
      const error = new Error(NOT_TAKEN, { cause });
      throw Object.assign(error, { code: 'ERR_SSR_CACHE_STORE' });
    }
  }

  /** A store that is full still deletes. The purge stays unsent, so that its time gets there later. */
  private async sendOrEndEpoch(): Promise<void> {
    try {
      await this.flush();
    } catch (refusal) {
      if (isTimeout(refusal)) throw refusal;
      await this.journal.records.deleteEpoch().catch(() => Promise.reject(refusal));
    }
  }

  private async send(): Promise<void> {
    const { calls, unsentClear } = this;
    const unsent = [...this.unsent];
    if (unsentClear !== undefined) {
      await this.journal.clear();
      await this.owner.purgeTimes?.record('all', Date.now());
      if (this.unsentClear === unsentClear) this.unsentClear = undefined;
    }
    for (const isSoft of [false, true]) {
      const ids = unsent.filter(([, ask]) => ask.isSoft === isSoft).map(([id]) => id);
      await this.sendTags(ids, isSoft, calls);
    }
  }

  private async sendTags(ids: string[], isSoft: boolean, calls: number): Promise<void> {
    for (let from = 0; from < ids.length; from += MAX_TAGS_PER_PURGE) {
      const some = ids.slice(from, from + MAX_TAGS_PER_PURGE);
      // The journal first: a writer that finds a new version must also find the purge behind it.
      const { epoch, last } = await this.journal.append(some, isSoft);
      await Promise.all([
        this.journal.records.setHead(epoch, last),
        changeTagVersions(this.client, some),
        this.owner.purgeTimes?.record(some, Date.now()),
      ]);
      for (const id of some) {
        if ((this.unsent.get(id)?.call ?? 0) <= calls) this.unsent.delete(id);
      }
    }
  }
}
