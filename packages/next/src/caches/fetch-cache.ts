// What `fetch` and `unstable_cache` store.
import { currentScope, FrameworkData, type Engine } from '#core/adapter';
import type { FetchValue, HandlerContext } from '../internals';
import { dependOn, cacheNotes } from './cache-notes';
import { ourTags } from './tags';

/** Next serves stale data for as long as it has any. */
export const STALE_MS = 365 * 24 * 3600 * 1000;
/** Older than any `revalidate`, so that Next takes the entry for stale. */
const LONG_AGO = -1e13;

export function lifetimeMs(revalidate: number | false | undefined): number {
  return typeof revalidate === 'number' ? revalidate * 1000 : Infinity;
}

export class FetchCache {
  private readonly data: FrameworkData<{ value: FetchValue; ownTags: string[] }>;

  constructor(engine: Engine) {
    this.data = new FrameworkData(engine, 'next-fetch');
  }

  async get(
    key: string,
    context: HandlerContext,
  ): Promise<{ value: FetchValue; lastModified: number } | null> {
    const scope = currentScope();
    const asked = ourTags(context.tags);
    const held = await this.data.get(key, [...asked, ...ourTags(context.softTags)]);
    const maxAgeMs = lifetimeMs(context.revalidate || undefined);
    const freshUntil = held ? Math.min(held.freshUntil, held.time + maxAgeMs) : 0;
    const isFresh = freshUntil > Date.now();
    if (!held || (!isFresh && scope?.wantsFresh)) {
      dependOn({ tags: asked, freshUntil: Date.now() + maxAgeMs });
      scope?.dependencies?.noteColdData();
      return null;
    }
    const { value, ownTags } = held.value;
    dependOn({ tags: [...asked, ...held.tags], ownTags, freshUntil });
    this.data.noteHit(freshUntil);
    return { value, lastModified: isFresh ? held.time : LONG_AGO };
  }

  set(key: string, value: FetchValue, context: HandlerContext): void {
    const ownTags = [...cacheNotes().shared.tags];
    const tags = [...ourTags(context.tags), ...ownTags];
    const freshUntil = this.data.startOf(key).time + lifetimeMs(value.revalidate);
    this.data.set(key, { value, ownTags }, { tags, freshUntil, staleMs: STALE_MS });
  }
}
