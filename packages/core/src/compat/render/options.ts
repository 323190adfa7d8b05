// Turns react-component-caching's `cache` and `memLife` arguments into our render options.
import { createCache, engineOf, type Cache } from '../../cache/create-cache';
import { setupError } from '../../util/errors';
import { processWide } from '../../util/process-wide';
import { warnOnce } from '../../util/warn';
import { runInScope } from '../../request/scope';
import type { BeginOptions } from '../../server/begin';
import { storeFromClient } from '../../stores/bare-client';
import type { Store } from '../../stores/store';
import { hasMethods } from '../../util/guards';
import { codeVersion } from './code-version';
import type { ComponentCache } from './component-cache';

/** A client of `redis`, `ioredis`, `memcache-client` or `memcached`. */
export interface BareClient {
  get(...args: never[]): unknown;
  set(...args: never[]): unknown;
}

export type CompatCache = ComponentCache | BareClient | Cache;

export interface CompatOptions extends BeginOptions {
  cache: Cache;
  /** The cache's count when the render began. */
  missesBefore: number;
}

const cachesByClient = processWide('bare-clients', () => new WeakMap<object, Cache>());

/** The methods that end a client of `memcached` and of `memcache-client`. */
const ENDINGS = ['end', 'shutdown'];

/** The app has no `close()` to call, and our next poll would connect a Memcached client anew. */
function onEnd(client: object, listener: () => void): void {
  const methods = client as Record<string, (...args: unknown[]) => unknown>;
  for (const name of ENDINGS) {
    const original = methods[name];
    if (typeof original !== 'function') continue;
    const value = function (this: unknown, ...args: unknown[]): unknown {
      listener();
      return original.apply(this, args);
    };
    Object.defineProperty(client, name, { value, configurable: true, writable: true });
  }
}

function openCache(client: object, store: Store): Cache {
  if ((client as { isOpen?: unknown }).isOpen === false) {
    warnOnce('closed client', 'the Redis client is not connected. Call `await client.connect()`.');
  }
  let hasEnded = false;
  const refuse = (): Promise<never> =>
    Promise.reject(new Error('ssr-cache: the client has ended.'));
  const gated: Store = {
    get: (keys) => (hasEnded ? refuse() : store.get(keys)),
    set: (...args) => (hasEnded ? refuse() : store.set(...args)),
    add: (...args) => (hasEnded ? refuse() : store.add(...args)),
    delete: (key) => (hasEnded || !store.delete ? refuse() : store.delete(key)),
  };
  // Its timers would keep the first request's context alive.
  const cache = runInScope(undefined, () => createCache({ store: gated, version: codeVersion() }));
  onEnd(client, () => {
    if (hasEnded) return;
    hasEnded = true;
    cachesByClient.delete(client);
    void cache.close();
  });
  cachesByClient.set(client, cache);
  return cache;
}

function cacheOf(given: CompatCache): Cache {
  const own = [given, (given as ComponentCache | undefined)?.cache];
  const cache =
    cachesByClient.get(given) ?? own.find((one) => hasMethods(one, 'invalidate', 'stats'));
  if (cache) return cache as Cache;
  const store = storeFromClient(given);
  if (store) return openCache(given, store);
  throw setupError(
    'cache',
    'must be a ComponentCache, or a client of redis (4.6 or later), ioredis, memcached or memcache-client.',
  );
}

function missesOf(cache: Cache): number {
  return engineOf(cache)
    .reporter.meters()
    .reduce((sum, meter) => sum + meter.misses, 0);
}

export function optionsOf(given: CompatCache, memLife: number | undefined): CompatOptions {
  const seconds = memLife ?? 0;
  if (typeof seconds !== 'number' || !(seconds >= 0)) {
    throw setupError('memLife', 'must be a number of seconds, or 0 for no limit.');
  }
  const cache = cacheOf(given);
  const maxTtlMs = seconds > 0 ? seconds * 1000 : undefined;
  return { cache, maxTtlMs, missesBefore: missesOf(cache) };
}

/** Waits one deadline at most for new entries to be written, as the app may end its client next. */
export async function written({ cache, missesBefore }: CompatOptions): Promise<void> {
  if (missesOf(cache) !== missesBefore) await engineOf(cache).flush();
}
