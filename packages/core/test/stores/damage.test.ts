// Stores that lose keys, hold junk or go back in time.
import { randomBytes } from 'node:crypto';
import { PURGE_TTL_MS } from '../../src/cache/shared/layout';
import { closeCaches, fleet, mapStore, member, refuse } from './support';

let store, a, b;
beforeEach(async () => {
  store = mapStore();
  [a, b] = await fleet(store, 2);
});
afterEach(async () => {
  jest.restoreAllMocks();
  await closeCaches();
});

const tagged = { tags: ['x'] };
const itemsOf = (...kinds) => [...store.items].filter(([key]) => kinds.includes(key.split(':')[0]));
const KINDS = ['epoch', 'head', 'purge', 'tag'];
const SUBSETS = Array.from({ length: 15 }, (_, n) =>
  KINDS.filter((_, bit) => (n + 1) & (1 << bit)),
);

const DAMAGE = {
  evicted: ([key]) => store.items.delete(key),
  junk: ([, item]) => (item.value = Buffer.from('{"id":null')),
  empty: ([, item]) => (item.value = Buffer.alloc(0)),
};

describe.each(Object.keys(DAMAGE))('with bookkeeping %s after a purge', (how) => {
  test.each(SUBSETS.map((kinds) => [kinds]))('%j: the entry stays gone', async (kinds) => {
    await a.put('k', 'old', tagged);
    await a.put('local', 'old', { ...tagged, share: false });
    const finishSlowRender = a.begin('slow', 'old', tagged);
    await b.purge('x');
    itemsOf(...kinds).forEach(DAMAGE[how]);

    // A writer makes the bookkeeping anew, which must not vouch for older entries.
    const late = member(store);
    await late.put('sibling', 'new', tagged);
    finishSlowRender();
    await a.flush();
    await a.poll();
    for (const reader of [late, a, b]) {
      const found = await Promise.all(['k', 'local', 'slow'].map(reader.get));
      expect(found).toEqual([undefined, undefined, undefined]);
    }

    await a.put('k', 'new', tagged);
    expect(await b.get('k')).toBe('new');
  });
});

test.each(['purge', 'clear'])('a snapshot from before a %s revives nothing', async (how) => {
  await a.put('k', 'old', tagged);
  const snapshot = new Map(store.items);
  await (how === 'purge' ? a.purge('x') : a.cache.clear());
  store.items.clear();
  snapshot.forEach((item, key) => store.items.set(key, item));
  expect([await a.get('k'), await b.get('k')]).toEqual([undefined, undefined]);
});

test('a process that was away until the purges expired empties only its own tier', async () => {
  await a.put('k', 'old', tagged);
  await a.put('spared', 'fine');
  await b.purge('x');
  const now = performance.now.bind(performance);
  jest.spyOn(performance, 'now').mockImplementation(() => now() + PURGE_TTL_MS);

  await a.poll();
  expect(a.cache.stats().entries).toBe(0);
  expect([await a.get('k'), await a.get('spared')]).toEqual([undefined, 'fine']);
});

test('a lost purge ends local entries even if the store takes no more writes', async () => {
  await a.put('k', 'old', tagged);
  await b.purge('x');
  itemsOf('purge').forEach(DAMAGE.evicted);
  a.link.before = (method) => method !== 'get' && refuse();
  await expect(a.poll()).rejects.toThrow('refused');
  expect(a.local('k')).toBeUndefined();
});

test('a purge holds for newcomers after it has left the journal', async () => {
  await a.put('k', 'old', tagged);
  await a.put('spared', 'fine', { tags: ['y'] });
  await b.purge('x');
  itemsOf('purge').forEach(DAMAGE.evicted);
  const late = member(store);
  expect([await late.get('k'), await late.get('spared')]).toEqual([undefined, 'fine']);
});

test('purges that expire after all have read them cost nothing', async () => {
  await b.purge('x');
  await a.poll();
  await a.put('k', 'new', tagged);
  itemsOf('purge').forEach(DAMAGE.evicted);
  await b.purge('y');
  await a.poll();
  expect([a.local('k'), await member(store).get('k')]).toEqual(['new', 'new']);
});

test('an entry that is cut short, changed in any byte or of another format is a miss', async () => {
  await a.put('k', { text: 'hello' }, { ...tagged, body: Buffer.from('<p>hello</p>') });
  const [[, item]] = itemsOf('entry');
  const whole = item.value;
  const damaged = [randomBytes(500), Buffer.concat([whole, Buffer.from('!')]), 'text', 42];
  for (let at = 0; at < whole.length; at++) {
    damaged.push(
      whole.subarray(0, at),
      whole.map((byte, index) => (index === at ? byte ^ 3 : byte)),
    );
  }
  for (item.value of damaged) expect(await b.get('k')).toBeUndefined();

  item.value = new Uint8Array(whole);
  expect(await b.get('k')).toEqual({ text: 'hello' });
  expect(b.events).toEqual([]);
});

test('an entry under another entry’s key is a miss', async () => {
  await a.put('ann', 'for Ann');
  await a.put('bob', 'for Bob');
  const [[, ann], [, bob]] = itemsOf('entry');
  bob.value = ann.value;
  expect([await b.get('ann'), await b.get('bob')]).toEqual(['for Ann', undefined]);
});
