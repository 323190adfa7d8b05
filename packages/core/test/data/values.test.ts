import fc from 'fast-check';
import { describeWith } from '#test/programs';
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore } from '../stores/support';
import { DataStore } from '../../src/data/data-store';
import { createDataCodec } from '../../src/data/entry';
import { restore, takeSnapshot } from '../../src/data/value';
import { BACKENDS, useBackend } from '../stores/backends';
import fixture from './fixtures/format-3.json';
import { setUp, setUpPair } from './support';

const dataCodec = createDataCodec([]);
const UNLISTED = 'is a class instance that `classes` does not list';

/** The fixture holds this too, so add nothing to it. */
function everything() {
  const shared = { id: 1 };
  const value = {
    text: 'é\ud800',
    numbers: [1.5, -0, NaN, -Infinity, 2n ** 70n],
    missing: undefined,
    date: new Date(1e12),
    map: new Map([[shared, [['Date', null]]]]),
    set: new Set([shared, true]),
    buffer: Buffer.from([0, 255]),
    bytes: new Uint8Array([1, 2]),
    bare: Object.assign(Object.create(null), { a: [] }),
    odd: JSON.parse('{"__proto__":{"polluted":true},"2":0}'),
    shared,
  };
  return Object.assign(value, { self: value });
}

function expectWhole(value) {
  expect(value).toStrictEqual(everything());
  expect(Object.getPrototypeOf(value.bare)).toBeNull();
  expect([value.self === value, value.map.has(value.shared), value.set.has(value.shared)]).toEqual([
    true,
    true,
    true,
  ]);
  expect([value.odd.polluted, Object.keys(value.odd)]).toEqual([undefined, ['2', '__proto__']]);
}

test('each caller gets a whole value of its own', async () => {
  const data = setUp(everything);
  for (const value of [...(await Promise.all([data.get(), data.get()])), await data.get()]) {
    expectWhole(value);
    value.numbers.reverse();
    value.buffer.fill(7);
    value.date.setTime(0);
    value.shared.id = 2;
  }
  expectWhole(await data.get());
  expect(data.loads).toBe(1);
});

test.each([[undefined], [null], [0], [''], [false]])('%p is stored', async (value) => {
  const data = setUp(() => value);
  expect([await data.get(), await data.get(), data.loads]).toEqual([value, value, 1]);
});

test('any plain value comes back equal', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
  });
  // As text, for no two invalid dates are equal.
  const run = (value) =>
    expect(fc.stringify(restore(takeSnapshot(value, [])))).toBe(fc.stringify(value));
  fc.assert(fc.property(anything, run), { seed: 1, numRuns: 500 });
});

const nested = (depth) => (depth === 0 ? 0 : [nested(depth - 1)]);
test.each([
  [`result.rows.0.at ${UNLISTED}`, { rows: [{ at: new URL('http://shop.test') }] }],
  ['result.save is a function', { save() {} }],
  ['result.0 is a symbol', [Symbol('a')]],
  [
    'result.total is a getter',
    {
      get total() {
        return 1;
      },
    },
  ],
  ['result is a proxy or has hidden fields', Object.assign([], { count: 0 })],
  ['result.0 is a hole in an array', Array(1)],
  [`result ${UNLISTED}`, new (class Rows extends Array {})()],
  ['result.0.0.0.0.0 is too deep', nested(100)],
  ['result.text is past the size limit', { text: 'x'.repeat(9e6) }],
])('not stored, and not shared: %s', async (detail, value) => {
  const data = setUp(() => value);
  for (const result of await Promise.all([data.get(), data.get()]))
    expect(result === value).toBe(true);
  expect([data.loads, data.reasons()[0], data.cache.stats().entries]).toEqual([
    2,
    `unstorable-value: ${detail}`,
    0,
  ]);
});

describe('the stored format', () => {
  test('an entry of format 3 opens whole', () => {
    const entry = dataCodec.decode(fixture);
    expect(entry).toMatchObject({ freshUntil: 1767225660000, expiresAt: 1767225780000 });
    expectWhole(restore(entry.snapshot));
  });

  test('an entry that names no loader is a hit', async () => {
    const store = mapStore();
    const { a, b, settle } = await setUpPair([store, store], () => 'loaded');
    const entry = { ...dataCodec.decode(fixture), sequence: Infinity, tags: [] };
    const lifetime = { freshUntil: Infinity, expiresAt: Infinity };
    DataStore.of(engineOf(a.cache)).put('data\n4:test[]', { ...entry, ...lifetime });
    await settle();
    expectWhole(await b.get());
  });

  test.each([
    ['another kind', { kind: 'data/2' }],
    ['an unknown type', { snapshot: { json: ['RegExp', 'a'], hasReferences: false, bytes: 1 } }],
    ['a lifetime that is no number', { freshUntil: 'soon' }],
  ])('%s is a miss', (_name, damage) => {
    expect(dataCodec.decode({ ...fixture, data: { ...fixture.data, ...damage } })).toBeUndefined();
  });
});

for (const name of ['ioredis', 'memcache-client']) {
  describeWith(...BACKENDS[name].programs)(`through ${name}`, () => {
    const running = useBackend(BACKENDS[name]);

    test('a value comes back whole in another process', async () => {
      const { a, b, settle } = await setUpPair([running.store, running.store], everything);
      await a.get();
      await settle();
      expectWhole(await b.get());
      expect(b.loads).toBe(0);
    });
  });
}
