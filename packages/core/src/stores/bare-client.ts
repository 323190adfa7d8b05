import { memcachedStore, type MemcachedClient } from './memcached';
import { adaptCallbackClient, type CallbackClient } from './memcached/callback-client';
import { adaptRedis } from './redis/clients';
import { withPrefix, type Store } from './store';
import { hasMethods } from '../util/guards';

/** The `memcached` package cannot read what `memcache-client` writes, so their keys stay apart. */
const BASE64_PREFIX = 'ssr-cache-base64:';

/**
 * A store on a client of `redis`, `ioredis`, `memcache-client` or `memcached`, or `undefined` for
 * anything else.
 */
export function storeFromClient(client: unknown): Store | undefined {
  const redis = adaptRedis(client);
  if (redis) return withPrefix(redis, {});
  if (hasMethods(client, 'retrieve', 'set', 'add')) {
    return memcachedStore(client as MemcachedClient);
  }
  if (hasMethods(client, 'getMulti', 'set', 'add')) {
    return withPrefix(adaptCallbackClient(client as CallbackClient), { prefix: BASE64_PREFIX });
  }
  return undefined;
}
