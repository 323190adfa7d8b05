import { Cluster, Redis } from 'ioredis';
import { MemcacheClient } from 'memcache-client';
import Memcached from 'memcached';
import { createClient, createCluster } from 'redis';
import { memcachedStore } from '@ssr-cache/core/memcached';
import { redisStore } from '@ssr-cache/core/redis';
import { startMemcached, startRedis, startRedisCluster } from '#test/store-servers';
import { storeFromClient } from '../../src/stores/bare-client';
import { mapStore } from './support';

const redis = { programs: ['redis-server'], start: startRedis, storeOf: redisStore };
const cluster = { ...redis, programs: ['redis-server', 'redis-cli'], start: startRedisCluster };
const memcached = { programs: ['memcached'], start: startMemcached };

/** Every store, with the way to start its server and to connect to it. */
export const BACKENDS = {
  'a Map': {
    programs: [],
    start: () => ({ store: mapStore(), stop() {} }),
    connect: (server) => server.store,
    storeOf: (store) => store,
    disconnect() {},
  },
  ioredis: {
    ...redis,
    connect: ({ url }) => new Redis(url),
    disconnect: (client) => client.disconnect(),
  },
  redis: {
    ...redis,
    connect: ({ url }) => createClient({ url }).connect(),
    disconnect: (client) => client.destroy(),
  },
  'ioredis on a cluster': {
    ...cluster,
    connect: ({ nodes }) => new Cluster(nodes.map(({ host, port }) => ({ host, port }))),
    disconnect: (client) => client.disconnect(),
  },
  'redis on a cluster': {
    ...cluster,
    connect: ({ nodes }) =>
      createCluster({ rootNodes: nodes.map(({ url }) => ({ url })) }).connect(),
    disconnect: (client) => client.destroy(),
  },
  'memcache-client': {
    ...memcached,
    connect: ({ address }) => new MemcacheClient({ server: address }),
    storeOf: memcachedStore,
    disconnect: (client) => client.shutdown(),
  },
  memcached: {
    ...memcached,
    connect: ({ address }) => new Memcached(address),
    storeOf: storeFromClient,
    disconnect: (client) => client.end(),
  },
};

/** Runs a backend for the tests of the enclosing `describe`. */
export function useBackend(backend, ...serverArgs) {
  const running = {};
  beforeAll(async () => {
    running.server = await backend.start(...serverArgs);
    running.client = await backend.connect(running.server);
    running.store = backend.storeOf(running.client);
  });
  afterAll(async () => {
    await backend.disconnect(running.client);
    await running.server.stop();
  });
  return running;
}
