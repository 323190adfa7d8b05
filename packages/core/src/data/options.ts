import { engineOf, type Cache } from '../cache/create-cache';
import type { Engine } from '../cache/engine';
import type { KeyResult, RequestContext } from '../keys/context';
import type { Duration } from '../util/duration';
import { rejectUnknownOptions, setupError } from '../util/errors';
import { checkTagsOption, parseLifetimes } from '../util/option-checks';

export interface DataOptions<Args extends unknown[] = unknown[]> {
  /** Labels metrics, and keeps this function's keys apart from those of others. */
  name: string;
  /** Stands for all that the result depends on. `false`, `null` or `undefined` skips the cache. */
  key?: (args: Args, context: RequestContext) => KeyResult;
  /** Names for `invalidate({ tags })`. */
  tags?: readonly string[] | ((args: Args, context: RequestContext) => readonly string[]);
  /** How long a result is fresh. Default: until it is purged. */
  ttl?: Duration;
  /** How much longer it is served while it is loaded in the background. Default: 0. */
  staleWhileRevalidate?: Duration;
  /** How much longer it is served while `load` fails. Default: 0. */
  staleIfError?: Duration;
  /** Default: what `getCache()` gives. With none, `load` just runs. */
  cache?: Cache;
}

/** One cached function, with its options checked. Durations are milliseconds. */
export interface Source extends Pick<DataOptions, 'name' | 'key' | 'tags'> {
  load: (...args: unknown[]) => unknown;
  ttl: number;
  staleWhileRevalidate: number;
  staleIfError: number;
  engine: Engine | undefined;
}

const FIELDS = ['name', 'key', 'tags', 'ttl', 'staleWhileRevalidate', 'staleIfError', 'cache'];

export function createSource(load: unknown, options: DataOptions): Source {
  if (typeof load !== 'function') throw setupError('cachedData', 'takes a function, then options.');
  if (typeof options?.name !== 'string' || !options.name) {
    throw setupError('name', `is required, as in cachedData(load, { name: 'product' }).`);
  }
  const { name, key, tags, cache } = options;
  rejectUnknownOptions(options, FIELDS, `${name}.`);
  if (key !== undefined && typeof key !== 'function') {
    throw setupError(`${name}.key`, 'must be a function of the arguments.');
  }
  checkTagsOption(tags, `${name}.tags`);
  const lifetimes = parseLifetimes(options, `${name}.`);
  return {
    load: load as Source['load'],
    name,
    key,
    tags,
    ...lifetimes,
    ttl: lifetimes.ttl ?? Infinity,
    engine: cache === undefined ? undefined : engineOf(cache, `${name}.cache`),
  };
}
