// What Next's caches have learnt of one request, and how that reaches its page.
import { currentScope, Dependencies, getOrAdd, type Scope } from '#core/adapter';

export interface CacheNotes {
  /**
   * What `cachedData`, `addTags` and cached components have named in renders that Next stores for
   * everyone. Next does not know these tags, so each entry that the request sets is given them.
   */
  shared: Dependencies;
  /** It has looked a prerendered shell up itself, and so has passed its tags on. */
  hasSeenShell: boolean;
  /** Set for `res.revalidate()`. It purges the path once, however often it is called. */
  purgePath?: () => Promise<void>;
}

const states = new WeakMap<object, CacheNotes>();

export function cacheNotes(): CacheNotes {
  const { request = {}, dependencies } = currentScope() ?? {};
  return getOrAdd(states, request, () => ({
    shared: new Dependencies(dependencies),
    hasSeenShell: false,
  }));
}

/** For a render that Next gives to everyone. Nothing of the visitor may reach it. */
export function sharedScope(): Scope {
  return {
    ...currentScope(),
    context: undefined,
    dependencies: cacheNotes().shared,
    wantsFresh: true,
  };
}

/** An entry of Next's, as far as what is made from it is concerned. */
export interface NextEntry {
  tags: readonly string[];
  /** Those of them that Next does not know. */
  ownTags?: readonly string[];
  freshUntil: number;
}

export function dependOn({ tags, ownTags = [], freshUntil }: NextEntry): void {
  const { dependencies } = currentScope() ?? {};
  const { shared } = cacheNotes();
  // Next passes its own tags from one of its entries to the next, so only the page needs them.
  (dependencies === shared ? shared.parent : dependencies)?.add(tags, freshUntil);
  if (dependencies === shared) shared.add(ownTags);
}
