// Puts Next's own caches into ours.
import { currentScope, runInScope, type Engine } from '#core/adapter';
import type { Site } from '../build/site';
import { hookUnits, tagsOfFetch, type Next, type UnitStore } from '../internals';
import type { FetchValue, HandlerContext, PageItem, UseCacheEntry } from '../internals';
import { FetchCache } from './fetch-cache';
import { hookFetch } from './fetch-hooks';
import { IsrCache } from './isr-cache';
import { Calls } from './joined-calls';
import { cacheNotes, dependOn, sharedScope } from './cache-notes';
import { createPurge, ourTags, type NextPurge } from './tags';
import { UseCache } from './use-cache';

/** These render for one visitor. Any other unit's result may be given to everyone. */
const PERSONAL_UNITS = new Set(['request', 'private-cache']);

/** Next's `cacheHandler`, of which it makes one for each request. */
function incrementalHandler(
  next: Next,
  data: FetchCache,
  pages: IsrCache,
  purge: NextPurge,
): object {
  return class {
    readonly revalidateTag = purge;

    constructor(private readonly options: object) {}

    get(key: string, context: HandlerContext): Promise<unknown> {
      const isData = context.kind === 'FETCH';
      return next.outsideRender(() =>
        isData ? data.get(key, context) : pages.get(key, context, this.options),
      );
    }

    async set(key: string, value: unknown, context: HandlerContext): Promise<void> {
      await next.outsideRender(() =>
        context.fetchCache
          ? data.set(key, value as FetchValue, context)
          : pages.set(key, value as PageItem['value'], context),
      );
    }

    resetRequestCache(): void {}
  };
}

/** One of Next's `cacheHandlers`. */
function useCacheHandler(next: Next, cache: UseCache, purge: NextPurge): object {
  return {
    get(key: string, implicitTags?: string[]) {
      // A request that joins this call would otherwise lose its tags, and we would not know.
      const calls = next.work.getStore()?.pendingCacheInvocations;
      const isFollowed = next.major < 16 || (calls instanceof Calls && calls.hasSeenOne);
      if (!isFollowed) currentScope()?.dependencies?.refuse({ code: 'next-shell' });
      return next.outsideRender(() => cache.get(key, implicitTags));
    },
    set: (key: string, pending: Promise<UseCacheEntry>) =>
      next.outsideRender(() => cache.set(key, pending)),
    refreshTags: async () => {},
    // So that `get` is given the tags of the path.
    getExpiration: async () => Infinity,
    updateTags: purge,
    // Next 15's name.
    expireTags: (...tags: string[]) => purge(tags),
  };
}

function enterUnit(next: Next, engine: Engine, unit: UnitStore, proceed: () => unknown): unknown {
  const state = cacheNotes();
  const work = next.work.getStore();
  if (work && next.major >= 16)
    work.pendingCacheInvocations ??= new Calls(next, engine, state.shared);
  if (!PERSONAL_UNITS.has(unit.type)) {
    const hasNoClock = unit.type.startsWith('prerender') && unit.type !== 'prerender-legacy';
    return runInScope({ ...sharedScope(), hasNoClock }, proceed);
  }

  const page = currentScope()?.dependencies;
  page?.add(ourTags(unit.implicitTags?.tags));
  // Requests that come together share one lookup of the shell, and only one of them sees its tags.
  const hasShell = unit.resumeDataCache ?? unit.renderResumeDataCache;
  if (hasShell && !state.hasSeenShell) page?.refuse({ code: 'next-shell' });
  return proceed();
}

/** Next tells its handler nothing of a `fetch` that it does not store, yet our page needs the tags. */
function passTagsOn(fetchArgs: unknown[]): void {
  const tags = tagsOfFetch(fetchArgs);
  if (tags.length > 0) dependOn({ tags: ourTags(tags), freshUntil: Infinity });
}

/** Resolves once the store has been reached, or has failed. It never rejects. */
export async function installCaches(next: Next, engine: Engine, site: Site): Promise<void> {
  const purgeOurs = createPurge(engine);
  const purge: NextPurge = (tags, durations) =>
    next.outsideRender(() => purgeOurs(tags, durations));
  const pages = new IsrCache(engine, next, site);
  next.setHandlers(
    incrementalHandler(next, new FetchCache(engine), pages, purge),
    useCacheHandler(next, new UseCache(engine), purge),
  );
  hookUnits({ around: (unit, proceed) => enterUnit(next, engine, unit, proceed) });
  hookFetch({ onCall: passTagsOn });
  // A request that came sooner could be given a prebuilt page that has been purged.
  await Promise.allSettled([pages.findBuildTime(), engine.catchUp()]);
}
