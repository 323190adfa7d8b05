// Who waits for another call's load, and who may have its result.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { cachedData, skipCache } from '@ssr-cache/core';
import { hang } from '../stores/support';
import { afterTest, gate, setUp, startSite, stopClock, until } from './support';

function useFakeTimers() {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] });
  afterTest(() => jest.useRealTimers());
}

test('a result that called skipCache is its caller’s alone', async () => {
  const load = (_run, _id, user) => (user === 'editor' ? (skipCache('draft'), 'draft') : 'none');
  const data = setUp(load, { key: ([id]) => id });
  const results = await Promise.all([data.get(1, 'editor'), data.get(1, 'guest')]);
  expect(results).toEqual(['draft', 'none']);
});

describe('calls whose results cannot be shared', () => {
  class Row {}

  /** How many loads three concurrent calls start before any has ended. */
  async function startedAtOnce(data, id) {
    const before = data.loads;
    const calls = [data.get(id), data.get(id), data.get(id)];
    const started = data.loads - before;
    await Promise.all(calls);
    return started;
  }

  test('queue once, and then not for that key or for any new one', async () => {
    const data = setUp(() => new Row());
    const started = [];
    for (const id of [1, 1, 2]) started.push(await startedAtOnce(data, id));
    expect(started).toEqual([1, 3, 3]);
  });

  test('leave other keys their single flight, and get it back', async () => {
    const data = setUp((run) => (run === 1 ? new Row() : run));
    await data.get(1);
    expect([await startedAtOnce(data, 2), await startedAtOnce(data, 1)]).toEqual([1, 3]);
    await data.cache.clear();
    expect(await startedAtOnce(data, 1)).toBe(1);
  });
});

test('all who waited for a slow load take its result when it ends', async () => {
  const slow = () => new Promise((resolve) => setTimeout(resolve, 6000, 'report'));
  const data = setUp((run) => (run === 1 ? slow() : hang()));
  useFakeTimers();
  const results = [];
  for (let call = 0; call < 4; call++) void data.get().then((result) => results.push(result));
  await jest.advanceTimersByTimeAsync(6000);
  expect([results, data.loads]).toEqual([Array(4).fill('report'), 2]);
});

describe('close', () => {
  async function refreshing(load) {
    const clock = stopClock();
    const data = setUp((run) => (run === 1 ? run : load()), { ttl: 1, staleWhileRevalidate: '1h' });
    await data.get();
    clock.advance(1);
    await data.get();
    const state = { data, isClosed: false };
    void data.cache.close().then(() => (state.isClosed = true));
    return state;
  }

  test('waits for a refresh, and lets no other start', async () => {
    const { open, opened } = gate();
    const state = await refreshing(() => opened.then(() => Promise.reject(new Error('down'))));
    await nextTurn();
    expect(state.isClosed).toBe(false);
    open();
    await until(() => state.isClosed);
    expect([await state.data.get(), state.data.loads]).toEqual([1, 2]);
  });

  test('waits 5 s at most', async () => {
    useFakeTimers();
    const state = await refreshing(hang);
    await jest.advanceTimersByTimeAsync(5000);
    expect(state.isClosed).toBe(true);
  });
});

describe('a request that is older than a purge', () => {
  async function shop(options) {
    const db = { price: 10, loads: 0, asked: 0 };
    const [mayAsk, mayLoad] = [gate(), gate()];
    const label = cachedData(async ({ price }) => (db.loads++, await mayLoad.opened, `${price}`), {
      name: 'label',
      tags: ['product'],
      ...options,
    });
    const app = async (_req, res) => {
      const product = { id: 1, price: db.price };
      await mayAsk.opened;
      db.asked += 1;
      res.end(await label(product));
    };
    const site = await startSite(app, {}, { pages: [] });
    const see = async () => (await site.get()).text;
    const old = see();
    await until(() => site.renders === 1);
    db.price = 12;
    await site.cache.invalidate({ tags: ['product'] });
    mayAsk.open();
    await until(() => db.loads === 1);
    return { db, site, see, old, finishLoads: mayLoad.open };
  }

  test('gives its result under a `key` to no later request, waiting or not', async () => {
    const { db, see, old, finishLoads } = await shop({ key: ([{ id }]) => id });
    const waiting = see();
    await until(() => db.asked === 2);
    finishLoads();
    expect([await old, await waiting, await see(), db.loads]).toEqual(['10', '12', '12', 2]);
  });

  test('still stores by exact arguments', async () => {
    const { site, old, finishLoads } = await shop({});
    finishLoads();
    expect([await old, site.cache.stats().entries]).toEqual(['10', 1]);
  });
});

describe('a large argument', () => {
  test.each([
    ['a Buffer', Buffer.alloc(3e6)],
    ['an array', Array(3e6).fill(0)],
  ])('is refused without a list of its indexes: %s', async (_name, large) => {
    const data = setUp((_run, { length }) => length);
    const ownKeys = jest.spyOn(Reflect, 'ownKeys');
    afterTest(() => ownKeys.mockRestore());
    expect(await data.get(large)).toBe(3e6);
    expect(ownKeys.mock.calls.some(([value]) => value === large)).toBe(false);
    expect(data.reasons()[0]).toMatch(/^unkeyable-argument: .*(class instance|too large)/);
  });

  test('is keyed if it is a long array, unless it has a named field', async () => {
    const data = setUp((_run, rows) => rows.total);
    const rows = (fields) => Object.assign(Array(2000).fill(0), fields);
    const results = [];
    for (const fields of [{}, {}, { total: 1 }, { total: 2 }])
      results.push(await data.get(rows(fields)));
    expect([results, data.loads]).toEqual([[undefined, undefined, 1, 2], 3]);
  });
});
