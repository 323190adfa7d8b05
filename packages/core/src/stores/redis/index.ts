import { setupError } from '../../util/errors';
import { withPrefix, type Store, type StoreOptions } from '../store';
import { adaptRedis } from './clients';

/** A client or a cluster, of `redis` (which has `mGet`) or of `ioredis`. */
export type RedisClient = { mGet: unknown } | { mgetBuffer: unknown };

export type RedisStoreOptions = StoreOptions;

/** A shared tier on Redis. The client stays yours to connect and to close. */
export function redisStore(client: RedisClient, options: RedisStoreOptions = {}): Store {
  const store = adaptRedis(client);
  if (!store) {
    throw setupError('redisStore', 'takes a client of `redis` (4.6 or later) or of `ioredis`.');
  }
  return withPrefix(store, options);
}
