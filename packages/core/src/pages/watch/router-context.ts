// React Router does not say what is in a request's context, so the methods of that are watched.
import { ownRequest } from '../../request/scope';
import { intercept } from '../../util/intercept';
import { getOrAdd } from '../../util/maps';

const prototypes = new WeakSet<object>();
/** What has been set on each provider since its class is watched. */
const valuesSet = new WeakMap<object, Map<unknown, unknown>>();
const listeners = new WeakMap<object, (key: unknown) => void>();

function watchProviders(prototype: object): void {
  prototypes.add(prototype);
  intercept(prototype, 'set', (set, provider, args) => {
    getOrAdd(valuesSet, provider as object, () => new Map()).set(args[0], args[1]);
    return set.apply(provider, args);
  });
  // The providers of the first requests were filled before that.
  intercept(prototype, 'get', (get, provider, args) => {
    const value = get.apply(provider, args);
    const key = args[0] as { defaultValue?: unknown };
    listeners.get(provider as object)?.(key);
    const isKnown = value === key.defaultValue || valuesSet.get(provider as object)?.has(key);
    if (!isKnown) ownRequest()?.dependencies.refuse({ code: 'load-context' });
    return value;
  });
}

export function valuesIn(provider: object): ReadonlyMap<unknown, unknown> {
  return valuesSet.get(provider) ?? new Map();
}

export function watchValues(provider: object, onRead: (key: unknown) => void): void {
  listeners.set(provider, onRead);
}

function isSession(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'flash' in value && 'unset' in value;
}

/** The session that middleware has put into the context, if it has. */
export function sessionIn(provider: object): unknown {
  return [...valuesIn(provider).values()].find(isSession);
}

/** A custom server's `getLoadContext` reads the request unseen. Ask before any middleware has run. */
export function hasLoadContext(provider: object): boolean {
  const prototype = Object.getPrototypeOf(provider) as object;
  if (!prototypes.has(prototype)) watchProviders(prototype);
  return valuesSet.has(provider) || Object.keys(provider).length > 0;
}
