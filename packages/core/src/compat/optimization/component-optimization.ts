import { cacheOn, type Cache } from '../../cache/create-cache';
import { compatHook } from '../../cache/compat-hook';
import { resolveSettings } from '../../cache/options';
import { setupError } from '../../util/errors';
import { hasMethods } from '../../util/guards';
import {
  DelegatedRetention,
  LengthLimit,
  type CompatRetention,
  type DumpedEntry,
} from '../retention';
import {
  componentsOf,
  listenerOf,
  warnOfUnknown,
  type LruCacheSettings,
  type OptimizationConfig,
} from './config';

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
  'classes',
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

function retentionFor({ cacheImpl, lruCacheSettings }: OptimizationConfig): CompatRetention {
  if (!cacheImpl) return new LengthLimit(limitsOf(lruCacheSettings ?? DEFAULT_SETTINGS));
  if (!hasMethods(cacheImpl, 'get', 'set'))
    throw setupError('cacheImpl', 'needs get, set and reset.');
  return new DelegatedRetention(cacheImpl);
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
    classes: config.classes,
    enabled: config.disabled !== true,
    onEvent: listenerOf(config),
  });
  const retention = retentionFor(config);
  compatHook.defaultEngine = retention.createEngine(settings);
  const cache = cacheOn(compatHook.defaultEngine);
  return {
    enable: (on) => cache.enable(Boolean(on)),
    cacheDump: () => retention.dump(),
    cacheLength: () => retention.totalLength(),
    // With no store, all its work is done before it returns.
    cacheReset: () => void cache.clear(),
    cache,
  };
}
