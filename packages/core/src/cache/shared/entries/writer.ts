import { LRUCache } from 'lru-cache';
import type { EntryMeta, SharedEntry } from '../../entry';
import { isDirectoryTag, isPathTag, ROOT_DIRECTORY_TAG } from '../../../keys/tags';
import type { TierOwner } from '../journal/follower';
import { encodeEntry, serialize, locationOf, type EntryLocation, type Serialized } from './format';
import type { Journal } from '../journal/journal';
import { MAX_ENTRY_TTL_MS, tagId } from '../layout';
import type { StoreClient } from '../store-client';
import { ensureTagVersions, type VersionNeed } from './tag-versions';
import type { Purger } from '../purger';
import { SerialQueue } from '../../../util/serial-queue';

/** Past these, a write is dropped: a slow store must not fill the process's memory. */
const MAX_QUEUED_WRITES = 10_000;
const MAX_QUEUED_BYTES = 32 * 1024 * 1024;
const MAX_KNOWN_DIRECTORIES = 1000;
const MAX_WITHDRAWN = 100_000;
/** A batch is small enough not to hold up the reads that share its connection. */
const MAX_BATCH_WRITES = 256;
const MAX_BATCH_BYTES = 2 * 1024 * 1024;

/** A store need not be able to delete. An unreadable value does as well. */
const TOMBSTONE = Buffer.from('-');
const TOMBSTONE_TTL_MS = 1000;

interface Save extends Pick<EntryMeta, 'sequence' | 'expiresAt' | 'tags'>, Serialized {
  location: EntryLocation;
  tagIds: string[];
}

interface QueuedWrite {
  key: string;
  bytes: number;
  /** Absent for a removal. */
  save?: Save;
}

export interface TierParts {
  client: StoreClient;
  journal: Journal;
  purger: Purger;
  owner: TierOwner;
}

function ttlOf({ expiresAt }: Save): number {
  return Math.min(Math.ceil(expiresAt - Date.now()), MAX_ENTRY_TTL_MS);
}

function versionNeedsOf(
  saves: Save[],
  isLikelyNew: (tag: string, id: string) => boolean,
): Map<string, VersionNeed> {
  const needs = new Map<string, VersionNeed>();
  for (const save of saves) {
    save.tagIds.forEach((id, index) => {
      // When this one expires, every stored page does.
      const ttlMs = save.tags[index] === ROOT_DIRECTORY_TAG ? MAX_ENTRY_TTL_MS : ttlOf(save);
      const entryTtlMs = Math.max(ttlMs, needs.get(id)?.entryTtlMs ?? 0);
      const isNew = needs.get(id)?.isLikelyNew ?? isLikelyNew(save.tags[index] ?? '', id);
      needs.set(id, { entryTtlMs, isLikelyNew: isNew });
    });
  }
  return needs;
}

/** Writes entries in the background, in batches. */
export class Writer {
  /** By stored key. A write stays here until it is done, and a later one takes its place. */
  private readonly queue = new Map<string, QueuedWrite>();
  /** The keys whose entry was dropped, until the store has taken that or a newer entry. */
  private readonly withdrawn = new Map<string, object>();
  private readonly knownDirectories = new LRUCache<string, true>({ max: MAX_KNOWN_DIRECTORIES });
  private queuedBytes = 0;
  private readonly flushes = new SerialQueue();

  constructor(private readonly parts: TierParts) {}

  save(entryKey: string, entry: SharedEntry): void {
    const location = locationOf(this.parts.owner.settings, entryKey);
    const { sequence, expiresAt, tags } = entry;
    const serialized = serialize(entry);
    const save = { ...serialized, location, sequence, expiresAt, tags, tagIds: tags.map(tagId) };
    const bytes = serialized.json.length + (serialized.body?.length ?? 0);
    this.enqueue({ key: location.key, bytes, save });
  }

  remove(entryKey: string): void {
    const { key } = locationOf(this.parts.owner.settings, entryKey);
    if (this.withdrawn.size >= MAX_WITHDRAWN) {
      // A clear needs no list, and is sent until the store takes it.
      this.withdrawn.clear();
      this.parts.purger.purge('all').catch(() => {});
    }
    this.withdrawn.set(key, {});
    this.enqueue({ key, bytes: 0 });
  }

  isRemoving({ key }: EntryLocation): boolean {
    return this.withdrawn.has(key);
  }

  /** Queues again a batch of the removals that the store did not take. */
  retryRemovals(): void {
    const failed = [...this.withdrawn.keys()].filter((key) => !this.queue.has(key));
    for (const key of failed.slice(0, MAX_BATCH_WRITES)) this.enqueue({ key, bytes: 0 });
  }

  /** Writes all that is queued, unless the store is down. It never rejects. */
  flush(): Promise<void> {
    return this.flushes.share(async () => {
      const { client, journal, purger } = this.parts;
      // The rest of a page joins the batch meanwhile, and a purge changes its tag versions.
      await purger.idle();
      await journal.started();
      while (this.queue.size > 0 && client.health !== 'down') {
        const batch = this.nextBatch();
        await client.attempt('write', () => this.write(batch)).catch(() => {});
        for (const write of batch) this.dequeue(write);
      }
    });
  }

  private enqueue(write: QueuedWrite): void {
    const replaced = this.queue.get(write.key);
    if (replaced) this.dequeue(replaced);
    if (this.queue.size >= MAX_QUEUED_WRITES) return;
    if (this.queuedBytes + write.bytes > MAX_QUEUED_BYTES) return;
    this.queue.set(write.key, write);
    this.queuedBytes += write.bytes;
    void this.flush();
  }

  private dequeue(write: QueuedWrite): void {
    if (this.queue.get(write.key) !== write) return;
    this.queue.delete(write.key);
    this.queuedBytes -= write.bytes;
  }

  private nextBatch(): QueuedWrite[] {
    const batch: QueuedWrite[] = [];
    let bytes = 0;
    for (const write of this.queue.values()) {
      bytes += write.bytes;
      if (batch.push(write) === MAX_BATCH_WRITES || bytes >= MAX_BATCH_BYTES) break;
    }
    return batch;
  }

  private async write(batch: QueuedWrite[]): Promise<void> {
    const saves = batch.flatMap((write) => write.save ?? []);
    const removals = batch.filter((write) => !write.save);
    const results = await Promise.allSettled([
      ...removals.map(({ key }) =>
        this.overwrite(key, TOMBSTONE, TOMBSTONE_TTL_MS, this.withdrawn.get(key)),
      ),
      saves.length > 0 && this.writeEntries(saves),
    ]);
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  /** `withdrawal` is the one that this write settles. A later one still stands. */
  private async overwrite(
    key: string,
    value: Buffer,
    ttlMs: number,
    withdrawal?: object,
  ): Promise<void> {
    await this.parts.client.set(key, value, ttlMs);
    if (this.withdrawn.get(key) === withdrawal) this.withdrawn.delete(key);
  }

  /** Few entries share a path, so a page is often the first with its tag. Many share a directory. */
  private isLikelyNew(tag: string, id: string): boolean {
    if (!isDirectoryTag(tag)) return isPathTag(tag);
    const isKnown = this.knownDirectories.has(id);
    this.knownDirectories.set(id, true);
    return !isKnown;
  }

  private async writeEntries(saves: Save[]): Promise<void> {
    const { client, journal, owner } = this.parts;
    const withdrawals = new Map(saves.map((save) => [save, this.withdrawn.get(save.location.key)]));
    // In this order. A purge that the sync does not see has yet to change the versions just read.
    const needs = versionNeedsOf(saves, (tag, id) => this.isLikelyNew(tag, id));
    const current = await ensureTagVersions(client, needs);
    const { epoch, last } = await journal.sync();

    const writeEntry = async (save: Save): Promise<void> => {
      const tagVersions = save.tagIds.flatMap((id) => current.get(id) ?? []);
      const ttlMs = ttlOf(save);
      const lacksVersion = tagVersions.length < save.tagIds.length;
      if (ttlMs <= 0 || lacksVersion || owner.purges.wasPurgedSince(save)) return;
      const value = encodeEntry(save.location, save, {
        epoch,
        position: last.position,
        marks: tagVersions,
      });
      await this.overwrite(save.location.key, value, ttlMs, withdrawals.get(save));
    };
    await Promise.all(saves.map(writeEntry));
  }
}
