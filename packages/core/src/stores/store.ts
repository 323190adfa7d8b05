import { rejectUnknownOptions, setupError } from '../util/errors';

/**
 * A shared tier. Keys have at most 64 characters, all letters, digits or `:_-`. Lifetimes are whole
 * milliseconds, from 1 to 30 days' worth. A store may lose any key at any time, but a read must see
 * the writes that finished before it began.
 */
export interface Store {
  /** The value of each key, in order. `null` or `undefined` where there is none. */
  get(keys: string[]): Promise<(Buffer | null | undefined)[]>;
  /** Writes a value that expires after `ttlMs`. */
  set(key: string, value: Buffer, ttlMs: number): Promise<unknown>;
  /** Writes only if the key is absent, in one atomic step, and says whether it did. */
  add(key: string, value: Buffer, ttlMs: number): Promise<boolean>;
  /** Optional. With it, a purge reaches every process also while the store is too full to write to. */
  delete?(key: string): Promise<unknown>;
}

export interface StoreOptions {
  /** Put before every key. Apps that share a server need one each. Default: `'ssr-cache:'`. */
  prefix?: string;
}

/** Memcached's rule for keys, with room left for ours. */
const VALID_PREFIX = /^[!-~]{0,128}$/;

/** Puts all of a store's keys under the prefix that `options` asks for. */
export function withPrefix(store: Store, options: StoreOptions, extra: string[] = []): Store {
  if (typeof options !== 'object' || options === null) {
    throw setupError('options', `of a store must be an object, such as { prefix: 'shop:' }.`);
  }
  rejectUnknownOptions(options, ['prefix', ...extra]);
  const { prefix = 'ssr-cache:' } = options;
  if (typeof prefix !== 'string' || !VALID_PREFIX.test(prefix)) {
    throw setupError('prefix', `must be up to 128 ASCII characters with no space, like 'shop:'.`);
  }
  return {
    get: async (keys) => (keys.length > 0 ? store.get(keys.map((key) => prefix + key)) : []),
    set: async (key, value, ttlMs) => store.set(prefix + key, value, ttlMs),
    add: async (key, value, ttlMs) => store.add(prefix + key, value, ttlMs),
    ...(store.delete && { delete: async (key) => store.delete?.(prefix + key) }),
  };
}
