import fc from 'fast-check';
import { describeWith } from '#test/programs';
import { createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { DataStore } from '../../src/data/data-store';
import sixthFormat from '../pages/fixtures/format-6.json';
import { BACKENDS, useBackend } from '../stores/backends';
import { classes, Decimal, fail, idOf, Money, ObjectId, withDecimal } from './orm';
import { createDataCodec } from '../../src/data/entry';
import { restore } from '../../src/data/value';
import { gate, setUp, setUpPair } from './support';

/** The fixture holds this too, so add nothing to it. */
function row() {
  const price = new Decimal('19.990000000000000000000001');
  const sizes = ['S'];
  const total = new Money(price, sizes);
  const value = { id: idOf(1), price, total, sizes, stock: new Map([[idOf(2), Decimal(-0)]]) };
  return Object.assign(value, { self: value });
}

function expectWhole(value) {
  expect(value).toStrictEqual(row());
  const [amount, sizes] = value.total.parts;
  const areOne = [amount === value.price, sizes === value.sizes, value.self === value];
  expect(areOne).toEqual([true, true, true]);
}

describe('in a result', () => {
  test('each caller gets instances of its own', async () => {
    const data = setUp(row, {}, { classes });
    for (const value of [...(await Promise.all([data.get(), data.get()])), await data.get()]) {
      expectWhole(value);
      value.price.d.fill(1);
      value.id.id.fill(7);
    }
    expectWhole(await data.get());
    expect(data.loads).toBe(1);
  });

  test('whatever arithmetic gives is stored', async () => {
    const operation = fc.constantFrom('plus', 'minus', 'times', 'dividedBy', 'modulo', 'toNearest');
    const number = fc.oneof(fc.double(), fc.integer({ min: -9, max: 9 }));
    const data = setUp((_run, a, method, b) => Decimal(a)[method](b), {}, { classes });
    const check = async (a, method, b) => {
      await data.get(a, method, b);
      const { loads } = data;
      expect(await data.get(a, method, b)).toStrictEqual(Decimal(a)[method](b));
      expect(data.loads).toBe(loads);
    };
    await fc.assert(fc.asyncProperty(number, operation, number, check), { seed: 1, numRuns: 1000 });
  });

  test('classes that share a prototype each keep their own', async () => {
    const Coarse = Decimal.clone({ precision: 2 });
    const coarse = { ...classes.Decimal, type: Coarse, decode: (text) => new Coarse(text) };
    const data = setUp(() => [Decimal(1), Coarse(1)], {}, { classes: { ...classes, coarse } });
    await data.get();
    const thirds = (await data.get()).map((one) => `${one.dividedBy(3)}`);
    expect([thirds, data.loads]).toEqual([['0.33333333333333333333', '0.33'], 1]);
  });
});

const UNLISTED = 'is a class instance that `classes` does not list';
const ALIKE = `${UNLISTED}: it is of a subclass or another copy of`;
const CHANGED = 'does not come back the same from `classes.Decimal`';
const price = () => Decimal('1.005');

function otherCopyOfBson() {
  let copy;
  jest.isolateModules(() => (copy = require('bson')));
  return copy;
}

const REFUSED = [
  ['with no `classes`', undefined, price, UNLISTED],
  ['of another class', classes, () => new URL('http://shop.test'), UNLISTED],
  ['of a subclass', classes, () => new (class extends ObjectId {})(idOf(1)), `${ALIKE} ObjectId`],
  ['of a clone', classes, () => Decimal.clone({ precision: 2 })(1), `${ALIKE} Decimal`],
  ['of a second copy', classes, () => new (otherCopyOfBson().ObjectId)(), `${ALIKE} ObjectId`],
  ['behind a proxy', classes, () => new Proxy(price(), {}), UNLISTED],
  ['with a field more', classes, () => Object.assign(price(), { unit: 'kg' }), CHANGED],
  ['with a hidden field', classes, () => Object.defineProperty(price(), 'unit', {}), CHANGED],
  ['that `encode` rounds', withDecimal({ encode: (value) => value.toFixed(2) }), price, CHANGED],
  ['that loses its sign', withDecimal({ encode: String }), () => Decimal(-0), CHANGED],
  ['that `decode` leaves as text', withDecimal({ decode: String }), price, CHANGED],
  [
    'that `encode` throws on',
    withDecimal({ encode: fail }),
    price,
    'makes `classes.Decimal` throw',
  ],
  ['that `decode` throws on', withDecimal({ decode: fail }), price, '`classes.Decimal`'],
  ['that is encoded as a function', withDecimal({ encode: () => fail }), price, '0.encode() is a'],
  ['that is encoded as itself', withDecimal({ encode: (value) => value }), price, ''],
];

describe.each(REFUSED)('an instance %s', (_title, classes, make, detail) => {
  test('is not stored, and its caller gets it as it is', async () => {
    const made = [];
    const data = setUp(() => (made.push(make()), made.slice(-1)), {}, { classes });
    const results = [await data.get(), await data.get()];
    expect(results.map(([value], at) => value === made[at])).toEqual([true, true]);
    expect(data.reasons()[0]).toMatch(/^unstorable-value: result/);
    expect(data.reasons()[0]).toContain(detail);
  });

  test('is not keyed', async () => {
    const data = setUp((run) => run, {}, { classes });
    const value = make();
    expect([await data.get(value), await data.get(value)]).toEqual([1, 2]);
    expect(data.reasons()[0]).toMatch(/^unkeyable-argument: args.0/);
    expect(data.reasons()[0]).toContain(detail);
  });
});

test('a result is not stored if `decode` loses a private field', async () => {
  const lossy = { ...classes.Money, decode: ([amount]) => new Money(amount, 'USD') };
  const data = setUp(() => new Money(1, 'EUR'), {}, { classes: { Money: lossy } });
  await data.get();
  expect([(await data.get()).parts, data.loads]).toEqual([[1, 'EUR'], 2]);
});

test('an instance that holds itself is not stored', async () => {
  const list = [];
  list.push(new Money(1, list));
  const data = setUp(() => list[0], {}, { classes });
  await data.get();
  expect([(await data.get()) === list[0], data.loads]).toEqual([true, 2]);
});

test('a `decode` that fails later costs a load, and no caller their value', async () => {
  const decode = jest.fn(classes.Decimal.decode);
  const data = setUp(price, {}, { classes: withDecimal({ decode }) });
  await data.get();
  decode.mockImplementation(fail);
  expect([await data.get(), data.loads, data.cache.stats().entries]).toEqual([price(), 2, 0]);
  expect(data.events.map(({ type }) => type)).toEqual(['miss', 'error', 'miss']);
});

test('a dry run compares instances by value', async () => {
  const data = setUp((run) => Decimal(run < 3 ? 1 : 2), {}, { classes, dryRun: true });
  for (let call = 0; call < 3; call++) await data.get(idOf(1));
  expect(data.events.map(({ type }) => type)).toEqual(['miss', 'bypass', 'bypass', 'mismatch']);
});

describe('in arguments', () => {
  test('equal instances share an entry, and no others do', async () => {
    const hex = idOf(1).toHexString();
    const values = () => [idOf(1), idOf(2), hex, Decimal(1), '1', 1, Decimal(0), Decimal(-0)];
    const more = () => [new Money(Decimal(1), 'EUR'), new Money(1, 'EUR'), [1, 'EUR']];
    const data = setUp((run) => run, {}, { classes });
    for (let round = 0; round < 2; round++) {
      const results = await Promise.all([...values(), ...more()].map((value) => data.get(value)));
      expect(results).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    }
  });

  test('a value that `encode` rounds is not given the entry of the round one', async () => {
    const rounding = withDecimal({ encode: (value) => value.toFixed(2) });
    const data = setUp((_run, value) => `${value}`, {}, { classes: rounding });
    const results = [];
    for (const text of ['1.01', '1.01', '1.011']) results.push(await data.get(Decimal(text)));
    expect([results, data.loads]).toEqual([['1.01', '1.01', '1.011'], 2]);
  });

  test('one that is changed while it loads is not stored under its old key', async () => {
    const { open, opened } = gate();
    const data = setUp(async (_run, id) => (await opened, `${id}`), {}, { classes });
    const id = idOf(1);
    const first = data.get(id);
    id.id = idOf(2).id;
    open();
    await first;
    expect(await data.get(idOf(1))).toBe(`${idOf(1)}`);
  });

  test('the classes of one cache are not those of another', async () => {
    const [listing, other] = [setUp(() => 1, {}, { classes }), setUp(() => 1)];
    for (const data of [listing, other, listing, other]) await data.get(idOf(1));
    expect([listing.loads, other.loads]).toEqual([1, 2]);
  });
});

test('a second copy of this package uses the classes of the cache', async () => {
  const { cache } = setUp(row, {}, { classes });
  DataStore.of(engineOf(cache));
  let copy;
  jest.isolateModules(() => (copy = require('@ssr-cache/core')));
  const load = jest.fn(row);
  const get = copy.cachedData(load, { name: 'copied', cache });
  await get(idOf(1));
  expectWhole(await get(idOf(1)));
  expect(load).toHaveBeenCalledTimes(1);
});

test.each([
  [[Decimal], '`classes` must be an object'],
  [new Map(), '`classes` must be an object'],
  [{ Decimal }, '`classes.Decimal` must be { type, encode, decode }'],
  [withDecimal({ type: 'Decimal' }), '`classes.Decimal.type` must be the class itself'],
  [withDecimal({ type: () => Decimal }), '`classes.Decimal.type` must be the class itself'],
  [withDecimal({ type: Date }), '`classes.Decimal.type` is stored as it is'],
  [withDecimal({ encode: undefined }), '`classes.Decimal.encode` must be a function'],
  [withDecimal({ decode: 'fromJSON' }), '`classes.Decimal.decode` must be a function'],
  [withDecimal({ revive: Decimal }), '`classes.Decimal.revive` is not an option'],
  [{ ...classes, Price: classes.Decimal }, '`classes.Price.type` is listed as Decimal too'],
])('a mistake throws at start-up: %#', (classes, message) => {
  expect(() => createCache({ classes })).toThrow(message);
});

test('an entry of format 6 opens whole, and only with its classes', () => {
  const [stored] = Object.values(sixthFormat.instances);
  const { settings } = engineOf(setUp(row, {}, { classes }).cache);
  expectWhole(restore(createDataCodec(settings.classes).decode(stored).snapshot));
  expect(createDataCodec([]).decode(stored)).toBeUndefined();
});

for (const name of ['ioredis', 'memcache-client']) {
  describeWith(...BACKENDS[name].programs)(`through ${name}`, () => {
    const running = useBackend(BACKENDS[name]);

    async function readInOtherProcess(ofReader) {
      const options = [{ classes }, { classes: ofReader }];
      const { a, b, settle } = await setUpPair([running.store, running.store], row, {}, options);
      await a.get(idOf(1));
      await settle();
      expectWhole(await b.get(idOf(1)));
      return b;
    }

    test('another process has a hit', async () => {
      expect((await readInOtherProcess(classes)).loads).toBe(0);
    });

    const { Decimal: decimal, ...others } = classes;
    test.each([
      ['lacks the name', others],
      ['has another name for the class', { ...others, Price: decimal }],
      ['cannot decode it', withDecimal({ decode: fail })],
      ['decodes it as something else', withDecimal({ decode: Number })],
    ])('one that %s has a miss', async (_title, ofReader) => {
      const reader = await readInOtherProcess(ofReader);
      expect([reader.loads, reader.events.map(({ type }) => type)]).toEqual([1, ['miss']]);
    });
  });
}
