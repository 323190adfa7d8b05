import { setupError } from '../../util/errors';
import { withPrefix, type Store, type StoreOptions } from '../store';
import { adaptRedis } from './clients';

/** A client or a cluster, of `redis` (which has `mGet`) or of `ioredis`. */
export type RedisClient = { mGet: unknown } | { mgetBuffer: unknown };

export type RedisStoreOptions = StoreOptions;

/** Such a client has the same methods, but they give no promise. */
function takesCallbacks(client: RedisClient | undefined): boolean {
  const { options, constructor } = (client ?? {}) as { options?: { legacyMode?: boolean } };
  return options?.legacyMode === true || constructor?.name === 'RedisLegacyClient';
}

/** A shared tier on Redis. The client stays yours to connect and to close. */
export function redisStore(client: RedisClient, options: RedisStoreOptions = {}): Store {
  if (takesCallbacks(client)) {
    const fix = 'Pass `client.v4`, or the client that you called `legacy()` on.';
    throw setupError('redisStore', `cannot use a client in legacy mode. ${fix}`);
  }
  const store = adaptRedis(client);
  if (!store) {
    throw setupError('redisStore', 'takes a client of `redis` (4.6 or later) or of `ioredis`.');
  }
  return withPrefix(store, options);
}
