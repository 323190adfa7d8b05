// A custom server's `getLoadContext` runs before all middleware, so nothing sees what it reads. React
// Router does not say whether a context has anything in it, so its methods are watched.
import { getOrAdd, intercept, ownRequest } from '#core/adapter';

const prototypes = new WeakSet<object>();
/** What has been set on each provider since its class is watched. */
const keysSet = new WeakMap<object, Set<unknown>>();

function watchProviders(prototype: object): void {
  prototypes.add(prototype);
  intercept(prototype, 'set', (set, provider, args) => {
    getOrAdd(keysSet, provider as object, () => new Set()).add(args[0]);
    return set.apply(provider, args);
  });
  // The providers of the first requests were filled before that.
  intercept(prototype, 'get', (get, provider, args) => {
    const value = get.apply(provider, args);
    const key = args[0] as { defaultValue?: unknown };
    const isKnown = value === key.defaultValue || keysSet.get(provider as object)?.has(key);
    if (!isKnown) ownRequest()?.dependencies.refuse({ code: 'load-context' });
    return value;
  });
}

/** Call it before any middleware has run. */
export function hasLoadContext(provider: object): boolean {
  const prototype = Object.getPrototypeOf(provider) as object;
  if (!prototypes.has(prototype)) watchProviders(prototype);
  return keysSet.has(provider) || Object.keys(provider).length > 0;
}
