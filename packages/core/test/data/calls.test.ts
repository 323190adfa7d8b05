import { setImmediate as nextTurn } from 'node:timers/promises';
import { addTags, cachedData, skipCache } from '@ssr-cache/core';
import { hang, mapStore, tap } from '../stores/support';
import { gate, setUp, setUpPair, stopClock, until } from './support';

const counting = (run) => run;
const DOWN = new Error('down');

describe('keys', () => {
  test('arguments are keyed exactly', async () => {
    const data = setUp(counting);
    const calls = [[], [undefined], [1], ['1'], [1, 2], [[1, 2]], [{ a: 1 }], [new Date(1)]];
    for (let round = 0; round < 2; round++) {
      expect(await Promise.all(calls.map((args) => data.get(...args)))).toEqual([
        1, 2, 3, 4, 5, 6, 7, 8,
      ]);
    }
  });

  test.each([
    ['unkeyable-argument: args.0.pool is a function', {}],
    ['key', { key: () => false }],
    ['no-context', { key: (_args, { user }) => `${user}` }],
    ['error: its `key` function failed', { key: () => ({}) }],
    ['error: its `tags` function failed', { key: () => 1, tags: () => [1] }],
  ])('a bypass: %s', async (reason, options) => {
    const data = setUp(counting, options);
    expect([await data.get({ pool() {} }), await data.get({ pool() {} })]).toEqual([1, 2]);
    expect(data.events.at(-1)).toEqual({ type: 'bypass', layer: 'data', name: 'test', reason });
  });

  test('a caller that changes its arguments while it waits gets what it asked for', async () => {
    const { a } = await setUpPair([mapStore()], (_run, query) => query.page);
    const query = { page: 1 };
    const first = a.get(query);
    query.page = 2;
    expect([await first, await a.get({ page: 1 }), a.loads]).toEqual([1, 1, 1]);
  });

  test('a result whose arguments changed while it loaded is not stored', async () => {
    const data = setUp(async (_run, query) => (await nextTurn(), query.page));
    const query = { page: 1 };
    const first = data.get(query);
    query.page = 2;
    expect([await first, await data.get({ page: 1 })]).toEqual([2, 1]);
  });
});

test('a failure is shared, thrown as it was, and not stored', async () => {
  const data = setUp((run) => {
    if (run === 1) throw DOWN;
    return run;
  });
  const results = await Promise.allSettled([data.get(), data.get()]);
  expect(results.map(({ reason }) => reason === DOWN)).toEqual([true, true]);
  expect(await data.get()).toBe(2);
});

describe('stale results', () => {
  test('are served while one load replaces them, and no longer than is allowed', async () => {
    const clock = stopClock();
    const data = setUp(counting, { ttl: 10, staleWhileRevalidate: 20 });
    await data.get();
    clock.advance(10);
    expect(await Promise.all([data.get(), data.get()])).toEqual([1, 1]);
    await nextTurn();
    expect([await data.get(), data.loads]).toEqual([2, 2]);
    clock.advance(30);
    expect(await data.get()).toBe(3);
  });

  test.each([
    ['stand in for a failure', (_data, clock) => clock.advance(29), 1],
    ['do so after a soft purge', ({ cache }) => cache.invalidate({ tags: ['a'], soft: true }), 1],
    ['do not once it is too late', (_data, clock) => clock.advance(30), DOWN],
    ['do not after a purge', ({ cache }) => cache.invalidate({ tags: ['a'] }), DOWN],
  ])('%s', async (_name, age, expected) => {
    const clock = stopClock();
    const data = setUp((run) => (run > 1 ? Promise.reject(DOWN) : run), {
      ttl: 10,
      staleIfError: 20,
      tags: ['a'],
    });
    await data.get();
    await age(data, clock);
    expect([await data.get().catch((error) => error), data.loads]).toEqual([expected, 2]);
  });

  test(`are refreshed with the caller's own arguments`, async () => {
    const clock = stopClock();
    const hats = { id: 1 };
    const data = setUp((run, category) => [run, category === hats], {
      ttl: 10,
      staleWhileRevalidate: 20,
    });
    await data.get(hats);
    clock.advance(10);
    await data.get(hats);
    await nextTurn();
    expect(await data.get(hats)).toEqual([2, true]);
  });

  test('stay when a refresh fails, and go when it cannot be stored', async () => {
    const clock = stopClock();
    const load = (run) =>
      run === 2 ? Promise.reject(DOWN) : (run === 3 && skipCache('gone'), run);
    const data = setUp(load, { ttl: 10, staleWhileRevalidate: 20 });
    await data.get();
    clock.advance(10);
    const results = [];
    while (results.push(await data.get()) < 3) await nextTurn();
    expect(results).toEqual([1, 1, 4]);
    expect(data.events).toContainEqual(expect.objectContaining({ error: DOWN, reason: 'refresh' }));
  });
});

describe('a load that is under way', () => {
  test('is not joined after a purge, and is not stored', async () => {
    const { open, opened } = gate();
    const data = setUp(async (run) => {
      if (run === 1) await opened;
      addTags('late');
      return run;
    });
    const early = [data.get(), data.get()];
    await data.cache.invalidate({ tags: ['late'] });
    expect(await data.get()).toBe(2);
    await data.cache.invalidate({ tags: ['late'] });
    open();
    expect([await Promise.all(early), await data.get()]).toEqual([[1, 1], 3]);
  });

  test('holds later callers for 5 s, who then share another', async () => {
    jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] });
    try {
      const data = setUp((run) => (run === 1 ? hang() : run));
      void data.get();
      const later = Promise.all([data.get(), data.get()]);
      await jest.advanceTimersByTimeAsync(5000);
      expect(await later).toEqual([2, 2]);
    } finally {
      jest.useRealTimers();
    }
  });
});

describe('outer data', () => {
  function nest(load, options) {
    const inner = setUp(load, options);
    let loads = 0;
    const outer = cachedData(async () => [++loads, await inner.get()], {
      name: 'outer',
      ttl: '1h',
      cache: inner.cache,
    });
    return { inner, outer };
  }

  test.each(['miss', 'hit'])('takes the tags and lifetime of a %s', async (result) => {
    const clock = stopClock();
    const { inner, outer } = nest((run) => (addTags('a'), run), { ttl: 10 });
    if (result === 'hit') await inner.get();
    expect([await outer(), await outer()]).toEqual([
      [1, 1],
      [1, 1],
    ]);
    await inner.cache.invalidate({ tags: ['a'] });
    expect(await outer()).toEqual([2, 2]);
    clock.advance(10);
    expect(await outer()).toEqual([3, 3]);
  });

  test('takes a skipCache', async () => {
    const { outer } = nest((run) => (skipCache('partial'), run));
    expect([await outer(), await outer()]).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });
});

describe('with a store', () => {
  test('calls in one tick share two round trips, and values are encrypted', async () => {
    const store = mapStore();
    const link = tap(store);
    const { a, b, settle } = await setUpPair([store, link], (_run, id) => `secret ${id}`, {
      tags: ([id]) => [`${id}`],
    });
    const ids = [...Array(48).keys()];
    const expected = await Promise.all(ids.map((id) => a.get(id)));
    await settle();
    link.calls.length = 0;
    expect(await Promise.all(ids.map(async (id) => b.get(await id)))).toEqual(expected);
    expect([b.loads, link.calls.length]).toEqual([0, 2]);
    for (const { value } of store.items.values()) expect(`${value}`).not.toContain('secret');
  });

  test('that hangs, it loads', async () => {
    const store = Object.assign(tap(mapStore()), { before: hang });
    const data = setUp(counting, {}, { store, version: '1', storeTimeout: 20 });
    expect([await data.get(), await data.get()]).toEqual([1, 1]);
    await until(() => data.events.some(({ type }) => type === 'error'));
  });
});

test('it counts against maxBytes, and in the metrics', async () => {
  const data = setUp(() => 'x'.repeat(3000), {}, { maxBytes: 10_000 });
  for (const id of [1, 2, 3, 4, 4]) await data.get(id);
  expect(data.cache.entries()).toMatchObject([{ layer: 'data' }, { name: 'test' }]);
  const metrics = await data.registry.metrics();
  expect(metrics).toContain('ssr_cache_requests_total{layer="data",name="test",result="hit"} 1');
  expect(metrics).toContain('ssr_cache_evictions_total{layer="data",name="test"} 2');
});

test('while the cache is off, it just loads', async () => {
  const data = setUp(counting, {}, { enabled: false });
  expect([await data.get(), await data.get(), data.events]).toEqual([1, 2, []]);
});

test.each([
  ['`name`', {}],
  ['`a.ttl`', { name: 'a', ttl: 'soon' }],
  ['`a.tag`', { name: 'a', tag: 'b' }],
  ['`a.key`', { name: 'a', key: 'b' }],
  ['`a.cache`', { name: 'a', cache: {} }],
])('a mistake in %s throws at once', (option, options) => {
  expect(() => cachedData(counting, options)).toThrow(option);
});
