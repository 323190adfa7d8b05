declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- apps augment this name
  namespace SsrCache {
    /** What `context(req)` returns. Augment it to type your `key` and `tags` functions. */
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type
    interface Context {}
  }
}

export type RequestContext = SsrCache.Context;

/** What a `key` function returns. `false`, `null` and `undefined` skip the cache. */
export type KeyResult = string | number | false | null | undefined;
