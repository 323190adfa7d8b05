import { cacheOn, type Cache } from '../../cache/create-cache';
import { Engine, type MemoryFactory } from '../../cache/engine';
import { resolveSettings } from '../../cache/options';
import { setupError } from '../../model/errors';
import { fallback } from '../../server/begin';
import { hasMethods } from '../../stores/store';
import { DelegatingMemory, WeighedMemory, type DumpedEntry } from '../markup-memory';
import {
  componentsOf,
  listenerOf,
  warnOfUnknown,
  type LruCacheSettings,
  type OptimizationConfig,
} from './config';
import { optimization } from './current';

export interface Optimization {
  enable(on: boolean): void;
  /** The entries, most recently used first. */
  cacheDump(): DumpedEntry[];
  /** What the entries' lengths add up to. */
  cacheLength(): number;
  cacheReset(): void;
  /** The same cache in today's terms, for `ssrCache({ cache })` and `invalidate`. */
  cache: Cache;
}

const OPTIONS: readonly (keyof OptimizationConfig)[] = [
  'components',
  'lruCacheSettings',
  'cacheImpl',
  'disabled',
  'eventCallback',
  'collectLoadTimeStats',
];

const DEFAULT_SETTINGS: LruCacheSettings = { max: 500, maxAge: 60 * 60 * 1000 };

/** As in lru-cache 4, zero means no limit. */
function limitOf(value: unknown, option: string): number {
  if (value === undefined || value === null || value === 0) return Infinity;
  if (typeof value === 'number' && value > 0) return value;
  throw setupError(`lruCacheSettings.${option}`, 'must be a positive number.');
}

function limitsOf(given: LruCacheSettings | number): Required<LruCacheSettings> {
  const settings = typeof given === 'number' ? { max: given } : given;
  if (typeof settings !== 'object') {
    throw setupError('lruCacheSettings', 'must be an object, such as { max: 500 }.');
  }
  warnOfUnknown(settings, ['max', 'maxAge', 'length'], 'lruCacheSettings.');
  const { max, maxAge, length = () => 1 }: LruCacheSettings = settings;
  if (typeof length !== 'function') {
    throw setupError(
      'lruCacheSettings.length',
      'must be a function, such as (v) => v.markup.length.',
    );
  }
  return { max: limitOf(max, 'max'), maxAge: limitOf(maxAge, 'maxAge'), length };
}

function memoryFor({ cacheImpl, lruCacheSettings }: OptimizationConfig): MemoryFactory {
  if (!cacheImpl) {
    const limits = limitsOf(lruCacheSettings ?? DEFAULT_SETTINGS);
    return (...args) => new WeighedMemory(limits, ...args);
  }
  if (!hasMethods(cacheImpl, 'get', 'set'))
    throw setupError('cacheImpl', 'needs get, set and reset.');
  return (...args) => new DelegatingMemory(cacheImpl, ...args);
}

/**
 * Takes a react-ssr-optimization config, and becomes the cache that `@ssr-cache/core/server` uses
 * when it is given none. A later call takes its place.
 */
export function componentOptimization(config: OptimizationConfig): Optimization {
  if (typeof config !== 'object' || config === null) {
    throw setupError('componentOptimization', 'takes a config, such as { components: {} }.');
  }
  warnOfUnknown(config, OPTIONS);
  const settings = resolveSettings({
    components: componentsOf(config),
    enabled: config.disabled !== true,
    onEvent: listenerOf(config),
  });
  const engine = new Engine(settings, memoryFor(config));
  const memory = engine.memory as WeighedMemory | DelegatingMemory;
  const cache = cacheOn(engine);
  fallback.engine = optimization.engine = engine;
  return {
    enable: (on) => cache.enable(Boolean(on)),
    cacheDump: () => memory.dump(),
    cacheLength: () => memory.totalLength(),
    // With no store, all its work is done before it returns.
    cacheReset: () => void cache.clear(),
    cache,
  };
}
