// What only a real server shows: prefixes, a full store, and being paused, killed and restarted.
import { Redis } from 'ioredis';
import { MemcacheClient } from 'memcache-client';
import { memcachedStore } from '@ssr-cache/core/memcached';
import { redisStore } from '@ssr-cache/core/redis';
import { describeWith } from '#test/programs';
import { storeFromClient } from '../../src/stores/bare-client';
import { BACKENDS, useBackend } from './backends';
import { closeCaches, fleet, mapStore, member, until } from './support';

afterEach(closeCaches);

for (const name of ['ioredis', 'redis', 'memcache-client']) {
  const backend = BACKENDS[name];
  describeWith(...backend.programs)(name, () => {
    const running = useBackend(backend);

    test('two apps under different prefixes share neither entries nor purges', async () => {
      const [shop, shop2] = await fleet(backend.storeOf(running.client, { prefix: 'shop:' }), 2);
      const [blog] = await fleet(backend.storeOf(running.client, { prefix: 'blog:' }), 1);
      await shop.put('k', 'shop', { tags: ['x'] });
      expect(await blog.get('k')).toBeUndefined();
      await blog.purge('x');
      await blog.cache.clear();
      expect(await shop2.get('k')).toBe('shop');
    });

    test('the bare client gives the same store', async () => {
      await running.store.set('bare', Buffer.from('same'), 60_000);
      expect(`${await storeFromClient(running.client).get(['bare'])}`).toBe('same');
    });

    test.each([
      ['paused', 'pause', 'resume'],
      ['killed', 'kill', 'start'],
    ])('a purge made while the server is %s reaches all once it is back', async (key, stop, go) => {
      const [a, b] = await fleet(running.store, 2, { storeTimeout: 200, syncInterval: 100 });
      await a.put(key, 'old', { tags: [key] });
      await until(async () => (await b.get(key)) === 'old');

      await running.server[stop]();
      expect(await a.get('absent')).toBeUndefined();
      expect(a.engine.tiers.shared.available).toBe(false);
      await expect(a.purge(key)).rejects.toThrow('did not take it');
      expect([await a.get(key), await b.get(key)]).toEqual([undefined, 'old']);

      await running.server[go]();
      await until(async () => (await b.get(key)) === undefined);
      await until(async () => (await a.put(key, 'new')) && (await b.get(key)) === 'new');
    });
  });
}

describeWith('redis-server')('Redis', () => {
  const running = useBackend(BACKENDS.ioredis);
  beforeEach(() => running.client.flushall());

  test('clear works on an empty server, and leaves other apps’ keys alone', async () => {
    const { client, store } = running;
    const [a] = await fleet(store, 1);
    await client.flushall();
    await a.cache.clear();
    await client.set('session:1', 'theirs');
    await a.put('k', 'ours', { tags: ['x'] });
    await a.purge('y');
    await a.cache.clear();

    expect([await client.get('session:1'), await a.get('k')]).toEqual(['theirs', undefined]);
    const ours = await client.keys('ssr-cache:*');
    expect(ours).toHaveLength((await client.dbsize()) - 1);
    for (const key of ours) expect(await client.pttl(key)).toBeGreaterThan(0);
  });

  test('a client may be connected after the cache is made, with no offline queue', async () => {
    const [b] = await fleet(running.store, 1);
    const client = new Redis(running.server.url, { lazyConnect: true, enableOfflineQueue: false });
    const a = member(redisStore(client));
    const connected = client.connect();
    await a.put('first', 'early');
    await a.put('second', 'early');
    await connected;
    await until(async () => (await b.get('first')) && (await b.get('second'))).finally(() =>
      client.disconnect(),
    );
    expect(a.local('first')).toBe('early');
  });

  test('a full server refuses writes, and is still read', async () => {
    const [a, b] = await fleet(running.store, 2);
    await a.put('k', 'stored', { tags: ['x'] });
    await running.client.config('SET', 'maxmemory', '1');
    await a.put('more', 'local');
    expect(a.events[0]).toMatchObject({ type: 'error', reason: 'store-write' });
    expect([await a.get('more'), await b.get('k')]).toEqual(['local', 'stored']);
    await running.client.config('SET', 'maxmemory', '0');
  });

  test('a server that restarts from an old snapshot revives nothing', async () => {
    const [a] = await fleet(running.store, 1);
    await a.put('k', 'old', { tags: ['x'] });
    await running.client.save();
    await a.purge('x');
    await running.server.restart();
    expect(await running.client.keys('*entry*')).toHaveLength(1);
    expect(await a.get('k')).toBeUndefined();
  });
});

for (const name of ['ioredis', 'redis']) {
  describeWith('redis-server')(`a full Redis, through ${name}`, () => {
    const running = useBackend(BACKENDS[name]);

    test('lets every purge reach the others, and shares again once it has room', async () => {
      const admin = new Redis(running.server.url);
      const [a, b] = await fleet(running.store, 2, { syncInterval: 500 });
      await b.put('k', 'old', { tags: ['x'] });
      await admin.config('SET', 'maxmemory', '1');
      for (const purge of [() => a.purge('x'), () => a.purge('x'), () => a.cache.clear()]) {
        await purge();
        await until(async () => (await b.get('k')) === undefined);
        b.begin('k', 'made meanwhile', { tags: ['x'] })();
        expect(b.local('k')).toBe('made meanwhile');
      }

      await admin.config('SET', 'maxmemory', '0').finally(() => admin.disconnect());
      await until(async () => (await a.put('new', 'shared')) && (await b.get('new')) === 'shared');
      expect([await a.get('k'), await b.get('k')]).toEqual([undefined, undefined]);
    });
  });
}

describeWith('memcached')('Memcached that may not evict', () => {
  const running = useBackend(BACKENDS['memcache-client'], ['-M', '-m', '2', '-I', '512k']);

  test('lets a purge reach the others when it is full', async () => {
    const { store } = running;
    const [a, b] = await fleet(store, 2, { syncInterval: 500 });
    await b.put('k', 'old', { tags: ['x'] });
    // Each size has its own room.
    for (let bytes = 10; bytes < 250; bytes += 15) {
      const fill = (n) => store.set(`fill:${bytes}:${n}`, Buffer.alloc(bytes), 60_000);
      let [count, isFull] = [0, false];
      while (!isFull) {
        const results = await Promise.allSettled(Array.from({ length: 500 }, () => fill(count++)));
        isFull = results.some(({ status }) => status === 'rejected');
      }
    }
    await a.purge('x');
    expect(a.events).toContainEqual(expect.objectContaining({ reason: 'store-invalidate' }));
    await until(async () => (await b.get('k')) === undefined);
  });
});

describeWith('memcached')('Memcached with a larger item size', () => {
  const running = useBackend(BACKENDS['memcache-client'], ['-I', '4m']);

  test('takes entries up to maxValueBytes, and says when one is past it', async () => {
    const [a, b] = await fleet(memcachedStore(running.client, { maxValueBytes: 3_000_000 }), 2);
    await a.put('large', 'large', { body: Buffer.alloc(2_000_000) });
    await a.put('huge', 'huge', { body: Buffer.alloc(3_000_000) });
    expect([await b.get('large'), await b.get('huge')]).toEqual(['large', undefined]);
    expect(a.events.map(({ error }) => error.message)).toEqual([expect.stringMatching(/at most/)]);
  });
});

describe('set-up mistakes', () => {
  // This client connects on its first command, which none of these sends.
  const memcached = (server = '127.0.0.1:1') => new MemcacheClient({ server });
  const twoServers = { servers: [{ server: '127.0.0.1:1' }, { server: '127.0.0.1:2' }] };

  test.each([
    ['redisStore', () => redisStore('redis://localhost')],
    ['redisStore', () => redisStore(Promise.resolve())],
    ['redisStore', () => redisStore(require('redis').createClient().legacy())],
    ['memcachedStore', () => memcachedStore(undefined)],
    ['memcachedStore', () => memcachedStore(memcached(twoServers))],
    ['options', () => memcachedStore(memcached(), 'shop:')],
    ['prefix', () => memcachedStore(memcached(), { prefix: 'my shop' })],
    ['prefx', () => memcachedStore(memcached(), { prefx: 'shop' })],
    ['maxValueBytes', () => memcachedStore(memcached(), { maxValueBytes: '4mb' })],
  ])('name `%s`', (name, mistake) => expect(mistake).toThrow(`\`${name}\``));

  test('what is no client gives no store', () => {
    for (const value of [undefined, {}, new Map(), mapStore()]) {
      expect(storeFromClient(value)).toBeUndefined();
    }
  });
});
