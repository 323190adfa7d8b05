// The `cache` and `templatized` props. This file also runs in browsers.

declare module 'react' {
  interface Attributes {
    /** `true` caches the element's markup. What is not a boolean is the component's own prop. */
    cache?: unknown;
    /** With `cache`: the props that are filled into the cached markup, and left out of its key. */
    templatized?: string | readonly string[];
  }
}

export interface CacheProps {
  cache?: unknown;
  templatized?: unknown;
}

/** Libraries have props of this name too, which hold a cache or name a policy. */
function isCacheMark(value: unknown): boolean {
  return typeof value === 'boolean' || value === 'true';
}

export function asksForCache({ cache }: CacheProps): boolean {
  return cache === true || cache === 'true';
}

/** Gives `props` itself if there is nothing to take out. */
export function withoutCacheProps<P>(props: P): P {
  const marks = props as CacheProps | null | undefined;
  if (!marks || !(isCacheMark(marks.cache) || marks.templatized !== undefined)) return props;
  const { cache, templatized, ...rest } = marks;
  return (cache === undefined || isCacheMark(cache) ? rest : { ...rest, cache }) as P;
}

/** One of React's element factories, made to drop the marks and nothing more. */
export function dropping<Factory extends (...args: never[]) => unknown>(factory: Factory): Factory {
  const create = factory as unknown as (...args: unknown[]) => unknown;
  const drop = (type: unknown, props: unknown, ...rest: unknown[]): unknown =>
    create(type, withoutCacheProps(props), ...rest);
  return drop as unknown as Factory;
}
