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

/** Stands for `context`, and tells of each read. */
export function spyOnContext(context: object, onRead: () => void): RequestContext {
  const noted =
    <Args extends unknown[], T>(read: (...args: Args) => T) =>
    (...args: Args): T => {
      onRead();
      return read(...args);
    };
  const get = (target: object, field: PropertyKey): unknown => {
    const value: unknown = Reflect.get(target, field);
    // Methods with private fields do not work on a proxy.
    const isMethod = typeof value === 'function' && !Object.hasOwn(target, field);
    return isMethod ? value.bind(target) : value;
  };
  return new Proxy(context, {
    get: noted(get),
    has: noted(Reflect.has),
    ownKeys: noted(Reflect.ownKeys),
  });
}
