// Which component entries go to the store, and which of those in it are trusted.
import { engineOf } from '@ssr-cache/core/adapter';
import { cached, live } from '@ssr-cache/core/react';
import { entryKeysIn, mapStore } from '../stores/support';
import { setUp, testOnReact19 } from './support/harness';

const start = (store) => setUp({ store, version: '1', storeTimeout: '10s', verify: undefined });

test('an entry with a hole stays in its process, for no other would wait for it', async () => {
  const Stock = live(() => <i />);
  const Whole = cached(() => <p />, { name: 'Whole' });
  const Holed = cached(
    () => (
      <p>
        <b />
        <Stock />
      </p>
    ),
    { name: 'Holed' },
  );
  const store = mapStore();
  const { cache, render, results } = start(store);
  for (let round = 0; round < 2; round++)
    render(
      <div>
        <Whole />
        <Holed />
      </div>,
    );
  await cache.close();
  expect(results()).toEqual(['miss', 'miss', 'hit', 'hit']);
  expect(entryKeysIn(store)).toHaveLength(1);
});

testOnReact19('an entry with an eager image stays in its process too', async () => {
  const Photo = jest.fn(() => <img src="/a.png" alt="" />);
  const Card = cached(Photo, { name: 'Photo' });
  const store = mapStore();
  const { cache, callsIn } = start(store);
  expect([callsIn(<Card />, Photo), callsIn(<Card />, Photo)]).toEqual([1, 0]);
  await cache.close();
  expect(entryKeysIn(store)).toEqual([]);
});

describe('an entry of a release that saw neither the clock nor aliases', () => {
  const Pair = jest.fn(({ a, b }) => <p>{String(a === b)}</p>);
  const Card = cached(Pair, { name: 'Pair' });
  const page = <Card a={{}} b={{}} />;

  /** Stores `markup` for two equal objects, as that release would have. */
  async function storeWith(markup) {
    const store = mapStore();
    const { cache, render } = start(store);
    const { shared } = engineOf(cache).tiers;
    const save = shared.save.bind(shared);
    shared.save = (key, { data: { isChecked, ...data }, ...entry }) => {
      const plan = { ...data.plan, shape: { ...data.plan.shape, parts: [markup] } };
      save(key, { ...entry, data: { ...data, plan } });
    };
    render(page);
    await cache.close();
    return store;
  }

  /** How often a new process renders the card in each of some requests, besides the oracle. */
  async function visit(store, requests) {
    const { cache, stream, results } = start(store);
    const calls = [];
    for (let request = 0; request < requests; request++) {
      Pair.mockClear();
      await stream(page);
      calls.push(Pair.mock.calls.length - 1);
    }
    await cache.close();
    return { calls, results: results() };
  }

  test('is verified once, and then trusted by every process', async () => {
    const store = await storeWith('<p>false</p>');
    expect(await visit(store, 2)).toEqual({ calls: [1, 0], results: ['hit', 'hit'] });
    expect(await visit(store, 1)).toEqual({ calls: [0], results: ['hit'] });
  });

  test('is replaced if it is wrong, and the component stays cached', async () => {
    const store = await storeWith('<p>true</p>');
    expect(await visit(store, 3)).toEqual({ calls: [1, 1, 0], results: ['hit', 'miss', 'hit'] });
  });
});
