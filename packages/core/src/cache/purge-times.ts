// Some things cannot carry the tags that must purge them: a page that a build has left on disk, or
// data that many paths share. They are compared with the time of each tag's latest purge instead.
import { LRUCache } from 'lru-cache';
import { detach } from '../util/strings';
import type { TimesInStore } from './shared/times';

const MAX_TAGS = 50_000;
/** Stands among the tag ids for a `clear`. */
const ALL = 'all';

export type PurgedIds = readonly string[] | typeof ALL;

function listOf(ids: PurgedIds): readonly string[] {
  return ids === ALL ? [ALL] : ids;
}

export class PurgeTimes {
  /** Every purge since then is in `times`. */
  private since: number;
  private readonly times = new LRUCache<string, { time: number; wasRead: boolean }>({
    max: MAX_TAGS,
    dispose: ({ time }, _id, reason) => {
      if (reason === 'evict') this.since = Math.max(this.since, time);
    },
  });

  constructor(
    private readonly idOf: (tag: string) => string,
    private readonly stored: TimesInStore | undefined,
  ) {
    this.since = stored ? Date.now() : 0;
  }

  note(ids: PurgedIds, time: number, wasRead = false): void {
    for (const id of listOf(ids)) {
      const known = this.times.get(id) ?? { time, wasRead };
      this.times.set(detach(id), {
        time: Math.max(time, known.time),
        wasRead: wasRead || known.wasRead,
      });
    }
  }

  /** Also tells the store. It rejects if that fails. */
  async record(ids: PurgedIds, time: number): Promise<void> {
    this.note(ids, time);
    await this.stored?.write(listOf(ids), time);
  }

  /** Ends what is older and has only this record to go by. No entry is purged. */
  outdate(tag: string, time: number): void {
    this.record([this.idOf(tag)], time).catch(() => {});
  }

  /** Purges up to now may have gone unheard. */
  noteGap(): void {
    this.since = Date.now();
    for (const known of this.times.values()) known.wasRead = false;
  }

  /** Whether one of the tags has been purged since `time`. `undefined` if there is no telling. */
  async wasPurgedSince(tags: readonly string[], time: number): Promise<boolean | undefined> {
    const ids = [ALL, ...tags.map(this.idOf)];
    const wasPurged = (): boolean => ids.some((id) => (this.times.get(id)?.time ?? -1) >= time);
    if (wasPurged()) return true;
    if (time > this.since) return false;
    if (!this.stored) return true;

    const unread = ids.filter((id) => !this.times.peek(id)?.wasRead);
    const found = unread.length > 0 ? await this.stored.read(unread) : [];
    if (!found) return undefined;
    unread.forEach((id, index) => this.note([id], found[index] ?? 0, true));
    return wasPurged();
  }
}
