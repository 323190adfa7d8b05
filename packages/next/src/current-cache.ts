import { existsSync } from 'node:fs';
import type { Cache, SsrCacheConfig } from '#core';
import { engineOf, missingCache, processWide, setupError } from '#core/adapter';
import { loadedDistDir, nodeRequire } from './build/files';
import { watchLoaders } from './caches/loader-watch';

export interface CurrentCache {
  cache: Cache;
  metricsToken: string | undefined;
}

interface Caches {
  ofServer?: CurrentCache;
  ofRegistration?: CurrentCache;
  ofDocument?: CurrentCache;
  /** Whether `ofDocument` was made here, and so is ours to close. */
  ownsDocumentCache?: boolean;
  /** Set once _document has been loaded. Its token holds under a custom server too. */
  documentConfig?: Pick<SsrCacheConfig, 'metrics'>;
}

const caches = processWide<Caches>('next.caches', () => ({}));

export function metricsTokenOf({ metrics }: Pick<SsrCacheConfig, 'metrics'>): string | undefined {
  return typeof metrics === 'object' ? metrics.token : undefined;
}

export function setServerCache(current: CurrentCache): void {
  watchLoaders();
  // `withSsrCache` beside `registerSsrCache`: a purge must reach both, whichever it is given to.
  if (caches.ofRegistration)
    engineOf(current.cache).pairWith(engineOf(caches.ofRegistration.cache));
  caches.ofServer = {
    ...current,
    metricsToken: current.metricsToken ?? caches.ofRegistration?.metricsToken,
  };
  // `app.prepare()` may have loaded _document, before anyone knew of a custom server.
  if (caches.ownsDocumentCache) void caches.ofDocument?.cache.close();
  caches.ofDocument = undefined;
}

export function registeredCache(): Cache | undefined {
  return caches.ofRegistration?.cache;
}

export function setRegisteredCache(current: CurrentCache): void {
  const ofCustomServer = caches.ofServer;
  setServerCache(current);
  caches.ofRegistration = current;
  if (ofCustomServer) setServerCache(ofCustomServer);
}

/** Calls `create` unless the process has a cache. In dev mode, _document is loaded on each edit. */
export function ensureDocumentCache(config: SsrCacheConfig, create: () => CurrentCache): void {
  watchLoaders();
  caches.documentConfig = config;
  if (caches.ofServer ?? caches.ofDocument) return;
  caches.ofDocument = create();
  caches.ownsDocumentCache = config.cache === undefined;
}

/** Under `next start`, an API route can run before any page has needed _document. */
function loadDocument(): void {
  const distDir = loadedDistDir();
  const file = `${distDir}/server/pages/_document.js`;
  if (distDir && existsSync(/* turbopackIgnore: true */ file)) nodeRequire()(file);
}

export function currentCache(): CurrentCache {
  if (!caches.ofServer && !caches.ofDocument) loadDocument();
  const current = caches.ofServer ?? caches.ofDocument;
  if (current) return current;
  const error = setupError(
    'getCache()',
    'found no cache. Use registerSsrCache in instrumentation.ts, withSsrCache in a custom server, ' +
      'or withDocumentCache in pages/_document, and call it while a request is served.',
  );
  return { cache: missingCache(error), metricsToken: undefined };
}

/** The token of the custom server's config, or else that of _document's. */
export function currentMetricsToken(): string | undefined {
  const { metricsToken } = currentCache();
  if (metricsToken !== undefined) return metricsToken;
  if (!caches.documentConfig) loadDocument();
  return metricsTokenOf(caches.documentConfig ?? {});
}

/** The cache of `withSsrCache` or `registerSsrCache`, or else that of `withDocumentCache`. With none, its purges reject. */
export function getCache(): Cache {
  return currentCache().cache;
}
