// The one accessor on `globalThis.fetch`. Next puts its own `fetch` in place at the first render, and
// libraries keep the one that they find, so each is wrapped as it is assigned.
import { processWide } from '#core/adapter';
import { isNextFetch } from '../internals';

type Fetch = typeof fetch;

interface FetchHooks {
  /** It hears of Next's calls too, since of two for one URL Next passes on one. */
  onCall?(args: unknown[]): void;
  aroundNextFetch?(proceed: () => unknown): unknown;
}

function withHooks(original: Fetch, hooks: FetchHooks): Fetch {
  const isNexts = isNextFetch(original);
  return new Proxy(original, {
    apply(target, self, args): unknown {
      hooks.onCall?.(args);
      const proceed = (): unknown => Reflect.apply(target, self, args);
      return isNexts && hooks.aroundNextFetch ? hooks.aroundNextFetch(proceed) : proceed();
    },
  });
}

function install(): FetchHooks {
  const hooks: FetchHooks = {};
  let current = withHooks(globalThis.fetch, hooks);
  const wrapped = new WeakSet([current]);
  Reflect.defineProperty(globalThis, 'fetch', {
    configurable: true,
    enumerable: true,
    get: () => current,
    set(assigned: Fetch) {
      const needsHooks = isNextFetch(assigned) && !wrapped.has(assigned);
      current = needsHooks ? withHooks(assigned, hooks) : assigned;
      if (needsHooks) wrapped.add(current);
    },
  });
  return hooks;
}

export function hookFetch(added: FetchHooks): void {
  Object.assign(processWide('next.fetch-hooks', install), added);
}
