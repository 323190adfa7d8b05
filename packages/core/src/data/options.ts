import { engineOf, type Cache } from '../cache/create-cache';
import type { KeyResult, RequestContext } from '../keys/context';
import type { AnyFunction } from '../request/call-sites';
import type { Duration } from '../util/duration';
import { rejectUnknownOptions, setupError } from '../util/errors';
import { checkOptionalFunction, checkTagsOption, parseLifetimes } from '../util/option-checks';
import { identify, type DataDefinition, type Identity } from './identity';
import { usesReceiver } from './receiver';

export interface DataOptions<Args extends unknown[] = unknown[], Value = unknown> {
  /** Labels metrics, and is what other processes know this function by. */
  name: string;
  /** Stands for all that the result depends on. `false`, `null` or `undefined` skips the cache. */
  key?: (args: Args, context: RequestContext) => KeyResult;
  /** Names for `invalidate({ tags })`. */
  tags?: readonly string[] | ((args: Args, context: RequestContext) => readonly string[]);
  /**
   * How long a result is fresh. Where a function gives 0, neither that value nor what is made from
   * it is stored. Default: until it is purged.
   */
  ttl?: Duration | ((value: Value, args: Args) => Duration);
  /** How much longer it is served while it is loaded in the background. Default: 0. */
  staleWhileRevalidate?: Duration;
  /** How much longer it is served while `load` fails. Default: 0. */
  staleIfError?: Duration;
  /** Default: what `getCache()` gives. With none, `load` just runs. */
  cache?: Cache;
}

/** One cached function, with its options checked. Durations are milliseconds. */
export interface Source
  extends Omit<DataDefinition, 'key' | 'tags'>, Pick<DataOptions, 'key' | 'tags'> {
  identity: Identity;
  /** Whether `load` may look at its `this`. */
  usesReceiver: boolean;
  /** How many loads in a row gave a result that no other caller could have. */
  unsharedLoads: number;
}

const FIELDS = ['name', 'key', 'tags', 'ttl', 'staleWhileRevalidate', 'staleIfError', 'cache'];

/** `entryPoint` is the function that the app called. */
export function createSource(load: unknown, options: DataOptions, entryPoint: AnyFunction): Source {
  if (typeof load !== 'function') throw setupError('cachedData', 'takes a function, then options.');
  if (typeof options?.name !== 'string' || !options.name) {
    throw setupError('name', `is required, as in cachedData(load, { name: 'product' }).`);
  }
  const { name, key, tags, ttl, cache } = options;
  rejectUnknownOptions(options, FIELDS, `${name}.`);
  checkOptionalFunction(key, `${name}.key`, 'of the arguments');
  checkTagsOption(tags, `${name}.tags`);
  const fixedTtl = typeof ttl === 'function' ? undefined : ttl;
  const lifetimes = parseLifetimes({ ...options, ttl: fixedTtl }, `${name}.`);
  const definition = {
    load: load as Source['load'],
    name,
    key,
    tags,
    ...lifetimes,
    ttl: typeof ttl === 'function' ? ttl : (lifetimes.ttl ?? Infinity),
    engine: cache === undefined ? undefined : engineOf(cache, `${name}.cache`),
  };
  return {
    ...definition,
    identity: identify(definition, entryPoint),
    usesReceiver: usesReceiver(definition.load),
    unsharedLoads: 0,
  };
}
