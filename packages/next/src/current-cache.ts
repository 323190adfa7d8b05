import { existsSync } from 'node:fs';
import type { Cache, MetricsOptions, SsrCacheConfig } from '#core';
import { engineOf, missingCache, processWide, setupError } from '#core/adapter';
import { loadedDistDir, nodeRequire } from './build/files';
import { watchLoaders } from './caches/loader-watch';

/** What one of the three ways in was given. */
interface Setup extends Pick<SsrCacheConfig, 'metrics'> {
  cache?: Cache;
}

interface Setups {
  server?: Setup;
  registration?: Setup;
  /** Set once _document has been loaded. Its `metrics` hold under a custom server too. */
  document?: Setup & { ownsCache?: boolean };
}

const setups = processWide<Setups>('next.setups', () => ({}));

function findCache(): Cache | undefined {
  return setups.server?.cache ?? setups.registration?.cache ?? setups.document?.cache;
}

export function setCache(way: 'server' | 'registration', setup: Setup): void {
  watchLoaders();
  setups[way] = setup;
  const { server, registration, document } = setups;
  // `withSsrCache` beside `registerSsrCache`: a purge must reach both, whichever it is given to.
  if (server?.cache && registration?.cache) {
    engineOf(server.cache).pairWith(engineOf(registration.cache));
  }
  // `app.prepare()` may have loaded _document, before anyone knew of a custom server.
  if (document?.ownsCache) void document.cache?.close();
  if (document) setups.document = { metrics: document.metrics };
}

export function registeredCache(): Cache | undefined {
  return setups.registration?.cache;
}

/** Calls `create` unless the process has a cache. In dev mode, _document is loaded on each edit. */
export function ensureDocumentCache(config: SsrCacheConfig, create: () => Cache): void {
  watchLoaders();
  const own = findCache() ? setups.document : { cache: create(), ownsCache: !config.cache };
  setups.document = { ...own, metrics: config.metrics };
}

/** Under `next start`, an API route can run before any page has needed _document. */
function loadDocument(): void {
  const distDir = loadedDistDir();
  const file = `${distDir}/server/pages/_document.js`;
  if (distDir && existsSync(/* turbopackIgnore: true */ file)) nodeRequire()(file);
}

/** The cache of `withSsrCache` or `registerSsrCache`, or else that of `withDocumentCache`. With none, its purges reject. */
export function getCache(): Cache {
  if (!findCache()) loadDocument();
  const cache = findCache();
  if (cache) return cache;
  const error = setupError(
    'getCache()',
    'found no cache. Use registerSsrCache in instrumentation.ts, withSsrCache in a custom server, ' +
      'or withDocumentCache in pages/_document, and call it while a request is served.',
  );
  return missingCache(error);
}

function metricsOptions(): MetricsOptions[] {
  const given = [setups.server, setups.registration, setups.document];
  return given.map((setup) => setup?.metrics).filter((metrics) => typeof metrics === 'object');
}

/** Who may read the metrics. A token in any of the configs counts for more than `public` in another. */
export function metricsAccess(): MetricsOptions {
  const hasToken = ({ token }: MetricsOptions): boolean => token !== undefined;
  if (!setups.document && !metricsOptions().some(hasToken)) loadDocument();
  const all = metricsOptions();
  return all.find(hasToken) ?? { public: all.some((options) => options.public === true) };
}
