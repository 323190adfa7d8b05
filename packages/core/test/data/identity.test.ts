// Functions with one name, and cached methods.
import { cachedData } from '@ssr-cache/core';
import { mapStore } from '../stores/support';
import { setUp, setUpPair } from './support';

let loads;
beforeEach(() => (loads = 0));

const counted = (result) => (loads++, result);
const byId = (table, cache, options = {}) =>
  cachedData((id) => counted(`${table} ${id}`), { name: 'byId', cache, ...options });

async function twoProcesses() {
  const store = mapStore();
  const { a, b, settle } = await setUpPair([store, store], () => {});
  return { first: a.cache, second: b.cache, settle };
}

test.each([{}, { key: ([id]) => id }])('closures keep their own results, with %p', async (more) => {
  const { cache, reasons } = setUp(() => {});
  const getUser = byId('user', cache, more);
  expect(await getUser(1)).toBe('user 1');
  const getProduct = byId('product', undefined, more);
  const both = () => Promise.all([getUser(1), getProduct(1)]);
  expect(await both()).toEqual(['user 1', 'product 1']);
  loads = 0;
  expect([await both(), loads]).toEqual([['user 1', 'product 1'], 0]);
  expect(reasons()).toContain('same-name');
});

test('a loader that is wrapped for each call is one function', async () => {
  const { cache } = setUp(() => {});
  const get = () => cachedData(counted, { name: 'again', cache, key: ([id]) => id })(1);
  expect([await get(), await get(), loads]).toEqual([1, 1, 1]);
});

describe('in two processes', () => {
  test('closures are not mixed up, in whatever order they were made', async () => {
    const { first, second, settle } = await twoProcesses();
    const make = (cache, tables) =>
      tables.map((table) => cachedData(() => table, { name: 'table', cache }));
    const here = make(first, ['user', 'product']);
    const there = make(second, ['product', 'user']);
    expect([await here[0](), await here[1]()]).toEqual(['user', 'product']);
    await settle();
    expect([await there[0](), await there[1]()]).toEqual(['product', 'user']);
  });

  test('functions with other source text are not, though each process has only one', async () => {
    const { first, second, settle } = await twoProcesses();
    await cachedData(() => 'user', { name: 'one', cache: first })();
    await settle();
    expect(await cachedData(() => 'product', { name: 'one', cache: second })()).toBe('product');
  });

  test('copies of a module, as a bundler makes them, each share with their like', async () => {
    const { first, second, settle } = await twoProcesses();
    const copies = (cache) => [
      cachedData((id) => counted(id), { name: 'copy', cache }),
      cachedData((id) => counted(id), { name: 'copy', cache }),
      cachedData((minified) => counted(minified), { name: 'copy', cache }),
    ];
    const callAll = (cache) => Promise.all(copies(cache).map((get) => get(7)));
    expect(await callAll(first)).toEqual([7, 7, 7]);
    await settle();
    expect([await callAll(second), loads]).toEqual([[7, 7, 7], 3]);
  });

  test('a loader with no `this` is shared, whatever it is called on', async () => {
    const { first, second, settle } = await twoProcesses();
    const catalogOf = (cache) => ({ get: cachedData(counted, { name: 'catalog', cache }) });
    await catalogOf(first).get(1);
    await settle();
    expect([await catalogOf(second).get(1), loads]).toEqual([1, 1]);
  });
});

describe('a cached method', () => {
  function pricesIn(cache, options = {}) {
    class Prices {
      #rate;
      tax = 0;
      options = { discount: 0 };
      constructor(rate) {
        this.#rate = rate;
      }
      of(amount) {
        return counted(amount * this.#rate + this.tax - this.options.discount);
      }
    }
    Prices.prototype.of = cachedData(Prices.prototype.of, { name: 'price', cache, ...options });
    return Prices;
  }

  test.each([{}, { key: ([amount]) => amount }])(
    'is keyed on its object, with %p',
    async (more) => {
      const Prices = pricesIn(setUp(() => {}).cache, more);
      const [double, triple] = [new Prices(2), new Prices(3)];
      const both = () => Promise.all([double.of(10), triple.of(10)]);
      expect([await both(), await both(), loads]).toEqual([[20, 30], [20, 30], 2]);
      double.tax = 1;
      expect(await both()).toEqual([21, 30]);
      triple.options.discount = 5;
      expect(await both()).toEqual([21, 25]);
    },
  );

  test.each([
    ['is off', { enabled: false }, {}],
    ['is skipped', {}, { key: () => false }],
  ])('has its `this` when the cache %s', async (_name, cacheOptions, options) => {
    const Prices = pricesIn(setUp(() => {}, {}, cacheOptions).cache, options);
    expect(await new Prices(2).of(10)).toBe(20);
  });

  test('writes nothing to the store', async () => {
    const store = mapStore();
    const { a, settle } = await setUpPair([store], () => {});
    await new (pricesIn(a.cache))(2).of(10);
    await settle();
    expect([...store.items.keys()].filter((key) => key.startsWith('entry:'))).toEqual([]);
    expect(a.reasons()).toEqual(['per-object']);
  });
});
