import { cacheOn, missingCache, openEngines, type Cache } from '../cache/create-cache';
import type { Engine } from '../cache/engine';
import { setupError } from '../util/errors';
import { currentScope } from './scope';

/** That of the request being served, or else all of the process's. */
export function enginesInReach(): Engine[] {
  const engine = currentScope()?.engine;
  return engine ? [engine] : openEngines();
}

/** The cache of the request being served, or else the process's only one. With none, its purges reject. */
export function getCache(): Cache {
  const [engine, ...others] = enginesInReach();
  if (!engine) {
    const problem = 'found no cache. Call ssrCache() or createCache() first.';
    return missingCache(setupError('getCache()', problem));
  }
  if (others.length === 0) return cacheOn(engine);
  const fix = 'Call it while a request is served, or close the others.';
  throw setupError('getCache()', `found several caches (${others.length + 1}). ${fix}`);
}
