import type { Cache, SsrCacheConfig } from '#core';
import { engineOf, resolvePageSettings, warnOnce } from '#core/adapter';
import { isBuilding } from './build/files';
import { siteOfBuild } from './build/site';
import { installCaches } from './caches/install';
import { registeredCache, setCache } from './current-cache';
import { findNext } from './internals';
import { FRAMEWORK_NAME } from './pages/adapter';
import { watchUnits } from './pages/miss-reads';
import { servePages } from './server/serve';

/** The config is checked all the same, and `getCache()` has something to give. */
function createIdleCache(config: SsrCacheConfig): Cache {
  const idle = config.cache ? config : { ...config, store: undefined, enabled: false };
  return resolvePageSettings(idle, { frameworkName: FRAMEWORK_NAME }).cache;
}

function setUp(config: SsrCacheConfig): { cache: Cache; ready?: Promise<void> } {
  if (isBuilding() || process.env.NODE_ENV === 'development')
    return { cache: createIdleCache(config) };
  const next = findNext();
  if (typeof next === 'string') {
    const cache = createIdleCache(config);
    warnOnce('next-misfit', `registerSsrCache caches nothing, because ${next}.`);
    return { cache };
  }
  const site = siteOfBuild(next.distDir, next.config);
  // The endpoint would lie in front of the app's own checks, so it is there only if asked for.
  const cache = servePages(next, site, { ...config, metrics: config.metrics ?? false });
  const engine = engineOf(cache);
  if (!engine.enabled) return { cache };
  const ready = installCaches(next, engine, site);
  watchUnits();
  return { cache, ready };
}

/**
 * Caches pages, and holds Next's own caches, with no custom server. Call it from `instrumentation.ts`.
 *
 * @example
 * await registerSsrCache({ store, pages: [{ path: '/products/:id', ttl: '5m' }] });
 */
export async function registerSsrCache(config: SsrCacheConfig = {}): Promise<Cache> {
  // In dev mode Next may run the instrumentation again.
  const known = registeredCache();
  if (known) return known;
  const { cache, ready } = setUp(config);
  setCache('registration', { cache, metrics: config.metrics });
  await ready;
  return cache;
}
