// A `ttl` that is taken from the value.
import { cachedData } from '@ssr-cache/core';
import { mapStore } from '../stores/support';
import { fail } from './orm';
import { setUp, setUpPair, startSite, stopClock, until } from './support';

const WINDOWS = { staleWhileRevalidate: '1h', staleIfError: '1h' };
/** Only the value of the second load is not to be stored. */
const exceptSecond = (run) => (run === 2 ? 0 : 10);
const typesOf = ({ events }) => events.map(({ type }) => type);

test('each value has the lifetime that it and its arguments give', async () => {
  const clock = stopClock();
  const ttl = jest.fn((value, [unit]) => (unit ? `${value.lasts}${unit}` : value.lasts));
  const data = setUp(async (run) => ({ run, lasts: 10 }), { ttl });
  const runs = async () => [(await data.get()).run, (await data.get('s')).run];
  expect(await runs()).toEqual([1, 2]);
  clock.advance(9);
  expect(await runs()).toEqual([1, 2]);
  clock.advance(1);
  expect(await runs()).toEqual([3, 2]);
  clock.advance(9990);
  expect(await runs()).toEqual([4, 5]);
  expect(ttl).toHaveBeenCalledTimes(5);
});

test('the stale windows begin where that ends', async () => {
  const clock = stopClock();
  const data = setUp((run) => run, { ttl: (run) => 10 * run, staleWhileRevalidate: 5 });
  await data.get();
  clock.advance(14);
  expect(await data.get()).toBe(1);
  await until(() => data.cache.entries()[0].expiresAt === Date.now() + 25);
  clock.advance(25);
  expect([await data.get(), typesOf(data)]).toEqual([3, ['miss', 'stale', 'miss']]);
});

test('one loader with two `ttl` functions is two cached functions', async () => {
  const { cache } = setUp(() => {});
  const load = jest.fn();
  await cachedData(load, { name: 'twice', cache, ttl: () => '1h' })();
  await cachedData(load, { name: 'twice', cache, ttl: () => 0 })();
  expect(load).toHaveBeenCalledTimes(2);
});

describe('zero', () => {
  test('stores nothing, whatever the stale windows, and says so', async () => {
    const data = setUp((run) => run, { ttl: (run) => (run < 3 ? 0 : '1h'), ...WINDOWS });
    const results = [await data.get(), await data.get(), await data.get(), await data.get()];
    expect(results).toEqual([1, 2, 3, 3]);
    expect(data.reasons()).toEqual(Array(2).fill('zero-ttl: `ttl` of test gave 0'));
  });

  test('still spares the source a stampede, with a value of its own for each caller', async () => {
    const data = setUp((run) => ({ run }), { ttl: () => 0 });
    for (let run = 1; run <= 5; run++) {
      const [first, second] = await Promise.all([data.get(), data.get()]);
      expect([first, second, first === second]).toEqual([{ run }, { run }, false]);
    }
  });

  test('ends the older entry, here and in the store', async () => {
    const clock = stopClock();
    const store = mapStore();
    const options = { ttl: exceptSecond, ...WINDOWS };
    const { a, b, settle } = await setUpPair([store, store], (run) => run, options);
    await a.get();
    await settle();
    clock.advance(10);
    expect(await a.get()).toBe(1);
    await until(() => a.cache.entries().length === 0);
    await settle();
    await b.get();
    expect(typesOf(b)).toEqual(['miss']);
  });

  test('keeps an outer function from being stored', async () => {
    const inner = setUp((run) => run, { ttl: (run) => (run === 1 ? 0 : '1h') });
    const outer = setUp(() => inner.get(), { ttl: '1h', ...WINDOWS });
    expect([await outer.get(), await outer.get(), await outer.get()]).toEqual([1, 2, 2]);
    expect([outer.loads, outer.reasons()]).toEqual([2, ['zero-ttl: `ttl` of test gave 0']]);
  });
});

test.each([
  ['throws', fail],
  ['gives nothing', () => {}],
  ['gives a word', () => 'soon'],
  ['gives NaN', () => NaN],
  ['gives less than 0', () => -1],
  ['is async', async () => 10],
])('a function that %s is reported, and the caller gets the value', async (_title, ttl) => {
  const data = setUp((run) => run, { ttl, ...WINDOWS });
  expect([await data.get(), await data.get()]).toEqual([1, 2]);
  expect(data.events.slice(0, 2)).toMatchObject([
    { type: 'error', reason: 'ttl', error: { message: expect.stringMatching(/Broken|test.ttl/) } },
    { type: 'miss', reason: 'error: `ttl` of test failed' },
  ]);
});

test('a stale value stands in for a failure, which the function is not asked about', async () => {
  const clock = stopClock();
  const ttl = jest.fn(() => 10);
  const data = setUp((run) => (run === 1 ? run : fail()), { ttl, staleIfError: '1h' });
  await data.get();
  clock.advance(10);
  expect([await data.get(), ttl.mock.calls]).toEqual([1, [[1, []]]]);
});

describe.each([
  ['that is cached', {}],
  ['that skips the cache', { key: () => false }],
])('a page made from a call %s', (_title, options) => {
  function siteWith(ttl, load = (run) => run, rule = WINDOWS) {
    let loads = 0;
    const get = cachedData(async () => load(++loads), { name: 'test', ttl, ...options });
    const app = async (_req, res) => res.end(`${await get().catch(() => 'none')}`);
    return startSite(app, { ttl: '1h', ...rule });
  }

  test(`takes the value's lifetime`, async () => {
    const clock = stopClock();
    const site = await siteWith((run) => 10 * run, undefined, {});
    const answers = [];
    for (const ms of [0, 9, 1, 19, 1]) {
      clock.advance(ms);
      answers.push(await site.see());
    }
    expect(answers).toEqual(['miss: 1', 'hit: 1', 'miss: 2', 'hit: 2', 'miss: 3']);
  });

  test.each([
    ['zero-ttl: `ttl` of test gave 0', () => 0],
    ['error: `ttl` of test failed', fail],
  ])('is not stored after %s', async (reason, first) => {
    const site = await siteWith((run) => (run === 1 ? first() : '1h'));
    const answers = [await site.see(), await site.see(), await site.see()];
    expect(answers).toEqual(['miss: 1', 'miss: 2', 'hit: 2']);
    expect(site.events).toContainEqual(expect.objectContaining({ layer: 'page', reason }));
  });

  test('is not stored after a thrown 404, which has no lifetime', async () => {
    const missing = Object.assign(new Error('Not found'), { status: 404 });
    const site = await siteWith(
      () => 10,
      (run) => (run === 1 ? Promise.reject(missing) : run),
    );
    expect([await site.see(), await site.see()]).toEqual(['miss: none', 'miss: 2']);
  });
});
