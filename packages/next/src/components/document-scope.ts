import type { IncomingMessage } from 'node:http';
import type { Cache, SsrCacheConfig } from '#core';
import {
  arrivalOf,
  NodeContextExtras,
  currentScope,
  engineOf,
  resolvePageSettings,
  watchArrivals,
  type Engine,
  type Scope,
} from '#core/adapter';
import { buildVersion, isBuilding, loadedDistDir } from '../build/files';
import { isDraftRequest } from '../cookies';
import { ensureDocumentCache, getCache } from '../current-cache';

/** Gives the scope for the render of one page. A page that is built ahead has no request. */
export type FindScope = (req: IncomingMessage | undefined) => Promise<Scope>;

function defaultVersion(): string | undefined {
  if (process.env.NODE_ENV === 'development') return 'development';
  const distDir = loadedDistDir();
  return distDir && buildVersion(distDir);
}

function createOwnCache(config: SsrCacheConfig): Cache {
  // A build has no id yet, and must not depend on a store being there.
  const options = isBuilding() && config.store ? { ...config, store: undefined } : config;
  const version = options.store ? defaultVersion() : undefined;
  return resolvePageSettings(options, { version }).cache;
}

/** Makes the cache for plain `next start`, unless a custom server has made one. */
export function setUpScopes(config: SsrCacheConfig): FindScope {
  ensureDocumentCache(config, () => createOwnCache(config));
  // Under `next start` we first see a request after it has read its data. A purge since must win.
  const earliest = watchArrivals();

  return async (req) => {
    const scope: Scope & { engine: Engine } = {
      engine: engineOf(getCache()),
      sequence: (req && arrivalOf(req)?.sequence) ?? earliest,
      ...currentScope(),
    };
    if (!req || isBuilding() || !scope.engine.enabled) return scope;
    if (isDraftRequest(req.headers)) scope.bypass = 'draft';
    try {
      scope.context ??= await config.context?.(req, new NodeContextExtras(req));
    } catch (error) {
      scope.engine.reporter.error(error, 'context');
    }
    return scope;
  };
}
