import { cacheOn, type Cache } from '../cache/create-cache';
import type { Engine } from '../cache/engine';
import { openEngines } from '../cache/open-caches';
import { setupError } from '../util/errors';
import { currentScope } from './scope';

/** That of the request being served, or else all of the process's. */
export function enginesInReach(): Engine[] {
  const engine = currentScope()?.engine;
  return engine ? [engine] : openEngines();
}

/** The cache of the request being served, or else the process's only one. */
export function getCache(): Cache {
  const [engine, ...others] = enginesInReach();
  if (engine && others.length === 0) return cacheOn(engine);
  const problem = engine
    ? `found several caches (${others.length + 1}). Call it while a request is served, or close the others.`
    : 'found no cache. Call ssrCache() or createCache() first.';
  throw setupError('getCache()', problem);
}
