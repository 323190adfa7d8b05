// What "use cache" stores.
import { currentScope, FrameworkData, type Engine } from '#core/adapter';
import type { UseCacheEntry, UseCacheMetadata } from '../internals';
import { dependOn, cacheNotes } from './cache-notes';
import { STALE_MS } from './fetch-cache';
import { ourTags } from './tags';

interface CallRecord {
  metadata: UseCacheMetadata;
  bytes: Uint8Array;
  ownTags: string[];
}

export function freshUntilOf({ timestamp, revalidate, expire }: UseCacheMetadata): number {
  return timestamp + 1000 * Math.min(revalidate, expire);
}

function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
}

export class UseCache {
  private readonly data: FrameworkData<CallRecord>;
  /** One for each entry that Next is making. */
  private readonly writes = new Map<string, Promise<void>>();

  constructor(engine: Engine) {
    this.data = new FrameworkData(engine, 'next-use-cache');
  }

  async get(key: string, implicitTags?: string[]): Promise<UseCacheEntry | undefined> {
    const scope = currentScope();
    await this.writes.get(key);
    const held = await this.data.get(key, ourTags(implicitTags));
    const isFresh = held !== undefined && held.freshUntil > Date.now();
    if (!held || (!isFresh && scope?.wantsFresh)) {
      scope?.dependencies?.noteColdData();
      return undefined;
    }
    const { metadata, bytes, ownTags } = held.value;
    dependOn({ ...held, ownTags });
    this.data.noteHit(held.freshUntil);
    const wasPurgedSoftly = held.freshUntil < freshUntilOf(metadata);
    return { ...metadata, ...(wasPurgedSoftly && { revalidate: -1 }), value: streamOf(bytes) };
  }

  /** It never rejects. Next reports a render that fails, also one that fails midway. */
  set(key: string, pending: Promise<UseCacheEntry>): Promise<void> {
    const done = this.write(key, pending)
      .catch(() => this.data.meter.miss(undefined, 'error'))
      .finally(() => this.writes.get(key) === done && this.writes.delete(key));
    this.writes.set(key, done);
    return done;
  }

  private async write(key: string, pending: Promise<UseCacheEntry>): Promise<void> {
    const { value, ...metadata } = await pending;
    const ownTags = [...cacheNotes().shared.tags];
    const tags = [...ourTags(metadata.tags), ...ownTags];
    const freshUntil = freshUntilOf(metadata);
    dependOn({ tags, freshUntil });
    const bytes = new Uint8Array(await new Response(value).arrayBuffer());
    const staleMs = Math.min(1000 * (metadata.expire - metadata.revalidate), STALE_MS) || 0;
    this.data.set(key, { metadata, bytes, ownTags }, { tags, freshUntil, staleMs });
  }
}
