import { History } from '../telemetry/history';
import { registerMetrics } from '../telemetry/metrics/register';
import { processWide } from '../util/process-wide';
import type { Entry, EntryInfo } from './entry';
import { setupError } from '../util/errors';
import type { Profile } from '../telemetry/profile';
import { appTagsOf } from '../keys/tags';
import { compatHook } from './compat-hook';
import { footprint } from './memory';
import { Engine } from './engine';
import { checkInvalidation, type Invalidation } from './invalidation';
import { resolveSettings, type CacheOptions } from './options';

export interface CacheStats {
  entries: number;
  bytes: number;
  maxBytes: number;
}

export interface Cache {
  /** Applies in this process at once, and rejects if the store did not take it. */
  invalidate(what: Invalidation): Promise<void>;
  /** Invalidates everything, in every process. */
  clear(): Promise<void>;
  /** Stops the cache's timers. The store's client stays yours to close. */
  close(): Promise<void>;
  /** Turns caching on or off in this process. */
  enable(on: boolean): void;
  /** What the in-process tier holds, most recently used first. */
  entries(): EntryInfo[];
  /** The size of the in-process tier. */
  stats(): CacheStats;
  /** What to cache next, from the renders that the `profile` option has sampled. */
  profile(): Profile;
}

const ENGINE = Symbol.for('ssr-cache.engine');

/** `option` names, for the error, the place where a cache was expected. */
export function engineOf(cache: Cache, option = 'cache'): Engine {
  const engine = (cache as { [ENGINE]?: Engine } | undefined)?.[ENGINE];
  if (!engine) throw setupError(option, 'must come from createCache(), or be `middleware.cache`.');
  return engine;
}

/** Stands in where there is no cache. A purge rejects with `error`, and all else throws it. */
export function missingCache(error: Error): Cache {
  const fail = (): never => {
    throw error;
  };
  const reject = (): Promise<never> => Promise.reject(error);
  const cache: Cache = {
    invalidate: reject,
    clear: reject,
    close: reject,
    enable: fail,
    entries: fail,
    stats: fail,
    profile: fail,
  };
  return Object.defineProperty(cache, ENGINE, { get: fail });
}

/** The caches of this process that have not been closed. */
const open = processWide('open-caches', () => {
  const engines = new Set<WeakRef<Engine>>();
  const collected = new FinalizationRegistry<WeakRef<Engine>>((ref) => engines.delete(ref));
  return { engines, collected, first: undefined as Engine | undefined };
});

/** Call the function that it returns when the cache closes. */
function noteOpen(engine: Engine): () => void {
  // An app that finds its only cache with `getCache()` may hold no reference to it.
  if (open.engines.size === 0) open.first = engine;
  const ref = new WeakRef(engine);
  open.engines.add(ref);
  open.collected.register(engine, ref);
  return () => {
    open.engines.delete(ref);
    if (open.first === engine) open.first = undefined;
  };
}

export function openEngines(): Engine[] {
  return [...open.engines].flatMap((ref) => ref.deref() ?? []);
}

function describeEntry([key, entry]: [string, Entry]): EntryInfo {
  const { layer, name, path, expiresAt } = entry;
  return {
    layer,
    name,
    ...(path !== undefined && { path }),
    tags: appTagsOf(entry.tags),
    bytes: footprint(key, entry),
    ...(expiresAt !== Infinity && { expiresAt }),
  };
}

export function createCache(options: CacheOptions = {}): Cache {
  return cacheOn(new Engine(resolveSettings(options)));
}

/** An engine has one, which is made on first use. */
export function cacheOn(engine: Engine): Cache {
  return engine.part('cache', () => openCache(engine));
}

/** It starts with the cache, since an inspector may be made only when it is first opened. */
export function historyOf(engine: Engine): History {
  return engine.part('history', () => new History(engine.reporter));
}

function openCache(engine: Engine): Cache {
  const { contents, settings } = engine;
  const unregisterMetrics = registerMetrics(settings.registry, engine);
  const history = historyOf(engine);
  for (const name of settings.components.keys()) compatHook.configuredNames.add(name);

  const cache: Cache = {
    invalidate: async (what) => engine.purge(checkInvalidation(what)),
    clear: () => engine.purge({ all: true }),
    async close() {
      unregisterMetrics();
      history.stop();
      noteClosed();
      await engine.close();
    },
    enable(on) {
      engine.enabled = on;
    },
    entries() {
      const now = Date.now();
      return [...contents.entries()]
        .filter(([, entry]) => entry.expiresAt > now && !entry.bookkeeping)
        .map(describeEntry);
    },
    profile: () => engine.profiler?.report() ?? { renders: 0, renderMs: 0, components: [] },
    stats: () => ({ entries: contents.size, bytes: contents.bytes, maxBytes: settings.maxBytes }),
  };
  const noteClosed = noteOpen(engine);
  return Object.defineProperty(cache, ENGINE, { value: engine });
}
