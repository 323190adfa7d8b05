// A loader that reads an `AsyncLocalStorage` of the app's.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { cachedData } from '@ssr-cache/core';
import { mapStore } from '../stores/support';
import { setUp, setUpPair, startSite, stopClock } from './support';

const tenants = new AsyncLocalStorage();
const ofTenant = async () => (await nextTurn(), `of ${tenants.getStore()}`);
const as = (tenant, get, ...args) => (tenant ? tenants.run(tenant, get, ...args) : get(...args));

async function inTurn(list, get, ...args) {
  const results = [];
  for (const tenant of list) results.push(await as(tenant, get, ...args));
  return results;
}

const atOnce = (list, get) => Promise.all(list.map((tenant) => as(tenant, get)));

describe.each([
  ['in turn', inTurn],
  ['at once', atOnce],
])('called %s', (_name, callAll) => {
  test('it loads once for each primitive, and for none', async () => {
    const data = setUp(ofTenant);
    const list = [undefined, 'a', 'b', 'a', undefined, 'b', 'c', 'c'];
    expect(await callAll(list, data.get)).toEqual(await callAll(list, ofTenant));
    expect(data.loads).toBe(4);
    expect(data.reasons()[0]).toMatch(/^per-storage: read at storages.test.ts:\d+/);
  });

  test('it loads each time for an object, also after a call with no store', async () => {
    const load = async () => (await nextTurn(), tenants.getStore()?.id);
    const data = setUp(load);
    const list = [undefined, { id: 'a' }, { id: 'b' }, undefined];
    expect(await callAll(list, data.get)).toEqual([undefined, 'a', 'b', undefined]);
    expect(data.reasons()).toContainEqual(expect.stringMatching(/^async-storage: read at/));
  });

  test('one tenant’s failure is not another’s', async () => {
    const data = setUp(async () => Promise.reject(new Error(await ofTenant())));
    const get = () => data.get().catch((error) => error.message);
    expect(await callAll(['a', 'b'], get)).toEqual(['of a', 'of b']);
  });

  test.each(['miss', 'hit'])('outer data takes the dependency from a %s', async (result) => {
    const inner = setUp(ofTenant);
    if (result === 'hit') await inTurn(['a', 'b'], inner.get);
    let loads = 0;
    const outer = cachedData(() => (loads++, inner.get()), { name: 'outer', cache: inner.cache });
    expect(await callAll(['a', 'b', 'a'], outer)).toEqual(['of a', 'of b', 'of a']);
    expect([loads, inner.loads]).toEqual([2, 2]);
  });
});

test('outer data takes it from the `key` of inner data, and from an object', async () => {
  const keyed = setUp(ofTenant, { key: () => tenants.getStore() });
  const whole = setUp(() => tenants.getStore().id);
  const [byKey, byObject] = [keyed, whole].map(({ get }) => setUp(() => get()));
  expect(await inTurn(['a', 'b', 'a'], byKey.get)).toEqual(['of a', 'of b', 'of a']);
  expect(await inTurn([{ id: 1 }, { id: 2 }], byObject.get)).toEqual([1, 2]);
  expect(byKey.loads).toBe(2);
});

test('arguments that lead to no read keep their hits', async () => {
  const data = setUp((_run, which) => (which === 'mine' ? tenants.getStore().id : which));
  const list = [{ id: 'a' }, { id: 'b' }];
  expect(await inTurn(list, data.get, 'mine')).toEqual(['a', 'b']);
  expect([await inTurn(list, data.get, 'all'), data.loads]).toEqual([['all', 'all'], 3]);
});

test('a second storage that only one tenant reads', async () => {
  const users = new AsyncLocalStorage();
  const data = setUp(() => (tenants.getStore() === 'a' ? 'public' : users.getStore()));
  const visit = (tenant, user) => users.run(user, () => as(tenant, data.get));
  const visits = async () => [await visit('a', 1), await visit('b', 1), await visit('b', 2)];
  for (let round = 0; round < 3; round++) expect(await visits()).toEqual(['public', 1, 2]);
  expect(data.loads).toBe(4);
});

test.each([
  ['enters', () => tenants.run({ id: 'own' }, async () => (await nextTurn(), tenants.getStore()))],
  ['leaves', () => tenants.exit(() => tenants.getStore() ?? { id: 'own' })],
])('a storage that the loader %s itself is no dependency', async (_name, load) => {
  const data = setUp(load);
  const results = await inTurn([{ id: 'a' }, { id: 'b' }], data.get);
  expect([results, data.loads]).toEqual([[{ id: 'own' }, { id: 'own' }], 1]);
});

test('nor is one that outer data enters for inner data', async () => {
  const inner = setUp(ofTenant);
  const outer = setUp(() => tenants.run('own', inner.get));
  expect([await inTurn(['a', 'b'], outer.get), outer.loads]).toEqual([['of own', 'of own'], 1]);
});

test('a `key` stands for what the loader reads, such as a logger’s request', async () => {
  const data = setUp((run) => (tenants.getStore(), run), { key: () => 'all' });
  expect(await inTurn([{ id: 1 }, { id: 2 }], data.get)).toEqual([1, 1]);
});

test('a read in `onEvent` is none of the loader’s', async () => {
  const inner = setUp(() => 'inner', {}, { onEvent: () => tenants.getStore() });
  const outer = setUp(() => inner.get());
  expect([await inTurn([{}, {}], outer.get), outer.loads]).toEqual([['inner', 'inner'], 1]);
});

test('a refresh renews its own tenant’s result, and a purge takes all', async () => {
  const clock = stopClock();
  const options = { ttl: 10, staleWhileRevalidate: '1h', tags: ['t'] };
  const data = setUp((run) => `${tenants.getStore()}${run}`, options);
  await inTurn(['a', 'b'], data.get);
  clock.advance(10);
  expect(await as('b', data.get)).toBe('b2');
  await nextTurn();
  expect(await inTurn(['b', 'a'], data.get)).toEqual(['b3', 'a1']);
  await data.cache.invalidate({ tags: ['t'] });
  expect(await inTurn(['a', 'b'], data.get)).toEqual(['a5', 'b6']);
});

test('a refresh that is the first to read a storage ends the result for everyone', async () => {
  const clock = stopClock();
  const load = (run) => (run === 1 ? 'same' : tenants.getStore());
  const data = setUp(load, { ttl: 10, staleWhileRevalidate: '1h' });
  await data.get();
  clock.advance(10);
  await as('a', data.get);
  await nextTurn();
  expect([await inTurn(['b', 'a'], data.get), data.loads]).toEqual([['b', 'a'], 3]);
});

test.each([undefined, 'a'])('a result for %s does not reach another process', async (tenant) => {
  const store = mapStore();
  const { a, b, settle } = await setUpPair([store, store], ofTenant);
  await as(tenant, a.get);
  await settle();
  expect([await as('b', b.get), await as('b', b.get), b.loads]).toEqual(['of b', 'of b', 1]);
});

test('a page made from such data is keyed on what named the tenant', async () => {
  const get = cachedData(ofTenant, { name: 'orders' });
  const site = await startSite((req, res) =>
    tenants.run(req.headers['x-tenant'], async () => res.end(await get())),
  );
  const pages = [];
  for (const tenant of 'abab') pages.push(await site.see('/', { 'x-tenant': tenant }));
  expect(pages).toEqual(['miss: of a', 'miss: of b', 'hit: of a', 'hit: of b']);
});
