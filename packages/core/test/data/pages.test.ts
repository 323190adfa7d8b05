// What a page takes from the data that it reads.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { addTags, cachedData, createCache, getCache, skipCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore } from '../stores/support';
import { gate, setUp, startSite, stopClock, until } from './support';

async function siteReading(load, options = {}, rule?, config?) {
  let loads = 0;
  const get = cachedData(() => load(++loads), { name: 'test', ...options });
  return startSite(async (_req, res) => res.end(`${await get()}`), rule, config);
}

/** The first path loads, the second shares that load, and the third has a hit. */
async function siteWithThreePages(inside, options?, second = 'miss: 1') {
  const { open, opened } = gate();
  const site = await siteReading(async (run) => (await opened, inside(), run), options);
  const answers = [site.see('/a'), site.see('/b')];
  await until(() => site.renders === 2);
  open();
  expect(await Promise.all(answers)).toEqual(['miss: 1', second]);
  await site.get('/c');
  const outcomes = () => Promise.all(['/a', '/b', '/c'].map((path) => site.outcome(path)));
  return Object.assign(site, { outcomes });
}

test('tags and lifetime, from a miss, a shared load and a hit', async () => {
  const clock = stopClock();
  const site = await siteWithThreePages(() => addTags('inner'), { tags: ['declared'], ttl: 10 });
  expect(site.cache.entries()).toMatchObject(Array(4).fill({ tags: ['declared', 'inner'] }));
  clock.advance(9);
  expect(await site.outcomes()).toEqual(['hit', 'hit', 'hit']);
  clock.advance(1);
  expect(await site.outcomes()).toEqual(['miss', 'miss', 'miss']);
});

test('skipCache, also for a call that waited', async () => {
  const site = await siteWithThreePages(() => skipCache('partial'), {}, 'miss: 2');
  expect(await site.outcomes()).toEqual(['miss', 'miss', 'miss']);
});

test('tags of a call that skips the cache', async () => {
  const site = await siteReading((run) => (addTags('b'), run), { key: () => false, tags: ['a'] });
  await site.get();
  expect(site.cache.entries()).toMatchObject([{ layer: 'page', tags: ['a', 'b'] }]);
});

test('a page made from stale data is not stored as fresh', async () => {
  const clock = stopClock();
  const site = await siteReading(
    (run) => run,
    { ttl: 10, staleWhileRevalidate: '1h' },
    { ttl: '1m', key: () => 1 },
  );
  await site.get('/other');
  clock.advance(10);
  expect([await site.see(), await site.see(), await site.see()]).toEqual([
    'miss: 1',
    'miss: 2',
    'hit: 2',
  ]);
  expect(site.reasons()).toEqual(['expired']);
});

test('the refresh of a page waits for fresh data', async () => {
  const timing = { ttl: '1m', staleWhileRevalidate: '1h' };
  const site = await siteReading(
    async (run) => (await nextTurn(), run),
    { ...timing, tags: ['a'] },
    timing,
  );
  await site.get();
  await site.cache.invalidate({ tags: ['a'], soft: true });
  expect(await site.see()).toBe('hit: 1');
  await until(async () => (await site.see()) === 'hit: 2');
  expect(site.renders).toBe(2);
});

test('a visitor who has written gets no stale data', async () => {
  const site = await siteReading(
    (run) => run,
    { tags: ['a'], staleWhileRevalidate: '1h' },
    { ttl: '1m', key: () => 1 },
  );
  await site.get();
  await site.cache.invalidate({ tags: ['a'], soft: true });
  expect(await site.see('/', { cookie: `ssr-cache-wrote=${Date.now()}` })).toBe('bypass: 2');
});

test('nor a later page that was made from it', async () => {
  const clock = stopClock();
  const timing = { ttl: '1m', staleWhileRevalidate: '1h' };
  const site = await siteReading(
    (run) => run,
    { ...timing, tags: ['a'] },
    { ...timing, key: () => 1 },
  );
  await site.get('/other');
  const cookie = `ssr-cache-wrote=${Date.now()}`;
  await site.cache.invalidate({ tags: ['a'], soft: true });
  clock.advance(6000);
  expect([await site.see(), await site.see('/', { cookie })]).toEqual(['miss: 1', 'miss: 2']);
});

describe('a page is not stored if it was given data that another process had purged', () => {
  async function shop(setUpSite, untilLoaded = () => {}) {
    const shared = { store: mapStore(), version: '1', syncInterval: '1h', storeTimeout: '5s' };
    const other = setUp(() => 0, {}, shared);
    const db = { price: 1, loads: 0 };
    const { key, ...config } = setUpSite((req) => (req.price = get()));
    const app = async (req, res) => res.end(`${await req.price}`);
    const site = await startSite(app, { ttl: '1m', tags: ['a'], key }, { ...shared, ...config });
    async function load() {
      const { price } = db;
      db.loads += 1;
      await untilLoaded(site);
      return price;
    }
    const get = cachedData(load, { name: 'price', tags: ['a'], cache: site.cache });
    async function raisePrice() {
      await engineOf(site.cache).flush();
      db.price = 2;
      await other.cache.invalidate({ tags: ['a'] });
    }
    const visits = async () => [await site.see(), await site.see(), await site.see()];
    await engineOf(site.cache).catchUp();
    return { db, get, raisePrice, visits };
  }

  test.each([
    ['earlier middleware', (read) => ({ before: read })],
    ['an async `key`', (read) => ({ key: async (_, { req }) => (await read(req), 'all') })],
    ['a `key` that does not wait', (read) => ({ key: (_, { req }) => (read(req), 'all') })],
    ['a `context` that does not wait', (read) => ({ context: (req) => (read(req), {}) })],
  ])('from a hit in %s', async (_name, setUpSite) => {
    const { get, raisePrice, visits } = await shop(setUpSite);
    await get();
    await raisePrice();
    expect(await visits()).toEqual(['miss: 1', 'miss: 2', 'hit: 2']);
  });

  test('from a load that earlier middleware joined', async () => {
    const { db, get, raisePrice, visits } = await shop(
      (read) => ({ before: read }),
      (site) => until(() => site.renders > 0),
    );
    void get();
    await until(() => db.loads === 1);
    await raisePrice();
    expect(await visits()).toEqual(['miss: 1', 'miss: 2', 'hit: 2']);
  });
});

test('`key` and `tags` see the request context, and a loader does not', async () => {
  const seen = [];
  const inner = cachedData(() => 0, { name: 'inner', key: (_args, { user }) => seen.push(user) });
  const options = { key: (_args, { user }) => user, tags: (_args, { user }) => [user] };
  const config = { context: (req) => ({ user: req.headers['x-user'] }), pages: [] };
  const site = await siteReading(async (run) => run + (await inner()), options, {}, config);
  const texts = [];
  for (const user of ['ann', 'bob', 'ann'])
    texts.push((await site.get('/', { 'x-user': user })).text);
  expect([texts, seen]).toEqual([
    ['1', '2', '1'],
    [undefined, undefined],
  ]);
  expect(site.cache.entries().map(({ tags }) => tags)).toEqual([['ann'], ['bob']]);
});

test('getCache gives the cache of the request, or else the only one', async () => {
  let loads = 0;
  const get = cachedData(() => ++loads, { name: 'test' });
  await expect(getCache().invalidate({ tags: ['a'] })).rejects.toThrow('found no cache');
  await expect(getCache().clear()).rejects.toThrow('found no cache');
  expect(() => getCache().stats()).toThrow('found no cache');
  expect(() => cachedData(get, { name: 'a', cache: getCache() })).toThrow('found no cache');
  expect([await get(), await get()]).toEqual([1, 2]);

  const site = await startSite((_req, res) => res.end(`${getCache() === site.cache}`));
  expect([getCache() === site.cache, await get(), await get()]).toEqual([true, 3, 3]);

  const other = createCache();
  expect(getCache).toThrow('found several caches');
  expect(await site.see()).toBe('miss: true');
  await other.close();
  expect(getCache()).toBe(site.cache);
});
