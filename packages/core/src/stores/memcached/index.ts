import { setupError } from '../../util/errors';
import { withPrefix, type Store, type StoreOptions } from '../store';
import { hasMethods } from '../../util/guards';
import { checkSize, DEFAULT_MAX_VALUE_BYTES, lifetimeSeconds } from './limits';

/** What the store needs of a `memcache-client` client. */
export interface MemcachedClient {
  retrieve(command: string, keys: string[]): Promise<unknown>;
  set(key: string, value: Buffer, options: { lifetime: number }): Promise<unknown>;
  add(key: string, value: Buffer, options: { lifetime: number }): Promise<unknown>;
  delete?(key: string): Promise<unknown>;
}

export interface MemcachedStoreOptions extends StoreOptions {
  /** Larger entries stay in their process. Raise it with the server's `-I`. Default: 1 MiB. */
  maxValueBytes?: number;
}

type Retrieved = Record<string, { value: unknown } | undefined>;

function checkClient(client: MemcachedClient): void {
  if (!hasMethods(client, 'retrieve', 'set', 'add')) {
    throw setupError('memcachedStore', 'takes a client of `memcache-client`.');
  }
  const { options } = client as { options?: { server?: { servers?: unknown[] } } };
  if ((options?.server?.servers?.length ?? 1) > 1) {
    throw setupError(
      'memcachedStore',
      'needs a client with one server: with more, it picks one at random and purges get lost.',
    );
  }
}

function unlessAbsent(error: unknown): void {
  if ((error as Error | undefined)?.message !== 'NOT_FOUND') throw error;
}

function adapt(client: MemcachedClient, maxValueBytes: number): Store {
  return {
    async get(keys) {
      const found = (await client.retrieve('get', keys)) as Retrieved;
      return keys.map((key) => {
        const item = found[key];
        if (!item) return undefined;
        return Buffer.isBuffer(item.value) ? item.value : Buffer.from(String(item.value));
      });
    },
    set(key, value, ttlMs) {
      checkSize(value.length, maxValueBytes);
      return client.set(key, value, { lifetime: lifetimeSeconds(ttlMs) });
    },
    async add(key, value, ttlMs) {
      try {
        await client.add(key, value, { lifetime: lifetimeSeconds(ttlMs) });
        return true;
      } catch (error) {
        if ((error as Error | undefined)?.message === 'NOT_STORED') return false;
        throw error;
      }
    },
    ...(client.delete && { delete: async (key) => client.delete?.(key).catch(unlessAbsent) }),
  };
}

/** A shared tier on Memcached. The client stays yours to shut down. */
export function memcachedStore(
  client: MemcachedClient,
  options: MemcachedStoreOptions = {},
): Store {
  checkClient(client);
  const maxValueBytes = options?.maxValueBytes ?? DEFAULT_MAX_VALUE_BYTES;
  if (!Number.isSafeInteger(maxValueBytes) || maxValueBytes <= 0) {
    throw setupError('maxValueBytes', 'must be a whole number of bytes, such as 4 * 1024 * 1024.');
  }
  return withPrefix(adapt(client, maxValueBytes), options, ['maxValueBytes']);
}
