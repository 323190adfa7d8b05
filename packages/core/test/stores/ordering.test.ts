// Purges against renders and against each other, with the races laid out step by step.
import { closeCaches, fleet, gate, mapStore, member, sleep, until } from './support';

let store, a, b, c;
beforeEach(async () => {
  store = mapStore();
  [a, b, c] = await fleet(store, 3);
});
afterEach(async () => {
  jest.restoreAllMocks();
  await closeCaches();
});

const tagged = { tags: ['x'] };
const isMarkWrite = (method, key) => method === 'set' && key.startsWith('tag:');

async function withClockOff(skewMs, work) {
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + skewMs);
  await work();
  clock.mockRestore();
}

describe.each([0, -5000, 5000])('with the purger’s clock off by %i ms', (skewMs) => {
  const purge = (by) => withClockOff(skewMs, () => by.purge('x'));

  test('a stored entry goes, and the next one is kept and shared', async () => {
    await a.put('k', 'old', tagged);
    await purge(b);
    expect(await c.get('k')).toBeUndefined();
    await a.poll();
    expect(await a.get('k')).toBeUndefined();

    await a.put('k', 'new', tagged);
    await a.poll();
    expect([a.local('k'), await b.get('k'), await c.get('k')]).toEqual(['new', 'new', 'new']);
  });

  test('a slow render that ends before the purge is heard outlives it in neither tier', async () => {
    const finish = a.begin('k', 'old', tagged);
    await purge(b);
    finish();
    await a.flush();
    expect([await a.get('k'), await c.get('k')]).toEqual([undefined, undefined]);
  });

  test('a slow render that ends after the purge is heard is refused', async () => {
    const finish = a.begin('k', 'old', tagged);
    const finishOther = a.begin('other', 'fine', { tags: ['y'] });
    await purge(b);
    await a.poll();
    expect([finish(), finishOther()]).toEqual([false, true]);
  });

  test('a render right after this process’s purge is kept and shared', async () => {
    await purge(a);
    await a.put('k', 'new', tagged);
    await a.poll();
    expect([a.local('k'), await b.get('k')]).toEqual(['new', 'new']);
  });

  test('clear is obeyed', async () => {
    await a.put('k', 'old');
    await withClockOff(skewMs, () => b.cache.clear());
    await a.poll();
    expect([await a.get('k'), await c.get('k')]).toEqual([undefined, undefined]);
  });
});

test('a page built from a component that was purged elsewhere goes with it', async () => {
  await a.put('card', 'old', tagged);
  await b.purge('x');
  await a.put('page', `<p>${a.local('card')}</p>`, tagged);
  expect([await a.get('page'), await c.get('page')]).toEqual([undefined, undefined]);
});

test('an entry that was never shared obeys other processes', async () => {
  await a.put('k', 'old', { ...tagged, share: false });
  await b.purge('x');
  await a.poll();
  expect(a.local('k')).toBeUndefined();
});

test('a render is shared even if the purge before it was not awaited', async () => {
  await a.put('k', 'old', tagged);
  const purged = a.purge('x');
  await Promise.all([purged, a.put('k', 'new', tagged)]);
  expect(await b.get('k')).toBe('new');
});

test('a miss hears of purges, so the render after it is kept', async () => {
  await b.purge('x');
  expect(await a.get('k')).toBeUndefined();
  await a.put('k', 'new', tagged);
  expect([a.local('k'), await c.get('k')]).toEqual(['new', 'new']);
});

test('a purge that has yet to change its marks keeps old entries out', async () => {
  await a.put('k', 'old', tagged);
  const marks = gate(b.link, isMarkWrite);
  const purged = b.purge('x');
  expect(await b.get('k')).toBeUndefined();
  await until(() => marks.isReached);

  expect([await c.get('k'), await member(store).get('k')]).toEqual([undefined, undefined]);
  marks.open();
  await purged;
});

test('a write that lands after a purge is no hit', async () => {
  const write = gate(a.link, (method, key) => method === 'set' && key.startsWith('entry:'));
  const written = a.put('k', 'old', tagged);
  await until(() => write.isReached);
  await b.purge('x');
  write.open();
  await written;
  expect(await c.get('k')).toBeUndefined();
});

test('a read that a local purge overtakes is no hit', async () => {
  await a.put('k', 'old', tagged);
  const get = store.get;
  store.get = async (keys) => {
    const values = await get(keys);
    if (keys[0].startsWith('tag:')) await b.purge('x');
    return values;
  };
  expect(await b.get('k')).toBeUndefined();
});

test('a head that is written late hides no purge and costs no entry', async () => {
  await c.put('k', 'old', { tags: ['y'] });
  await c.put('spared', 'fine');
  const head = gate(a.link, (method, key) => method === 'set' && key.startsWith('head:'));
  const first = a.purge('x');
  await until(() => head.isReached);
  await b.purge('y');
  head.open();
  await first;

  await c.poll();
  await c.poll();
  expect([c.local('k'), c.local('spared')]).toEqual([undefined, 'fine']);
  const [, { value }] = [...store.items].find(([key]) => key.startsWith('head:'));
  expect(JSON.parse(value).position).toBe(2);
});

test('hundreds of purges between two polls are all heard, and spare the rest', async () => {
  const tags = Array.from({ length: 300 }, (_, n) => `${n}`);
  for (const tag of [...tags, 'spared']) a.put(tag, 1, { tags: [tag], share: false });
  for (const tag of tags) await b.purge(tag);
  await a.poll();
  expect(a.cache.entries().map((entry) => entry.tags)).toEqual([['spared']]);
});

test('a removed entry does not come back from the store', async () => {
  await a.put('k', 'old');
  a.drop('k');
  expect(await a.get('k')).toBeUndefined();
  await a.flush();
  expect(await b.get('k')).toBeUndefined();
});

describe('a process that has not yet polled', () => {
  test('hits', async () => {
    await a.purge('x');
    await a.put('k', 'new', tagged);
    expect(await member(store).get('k')).toBe('new');
  });

  test('keeps and shares its first render, also right after a purge and a clear', async () => {
    await a.cache.clear();
    await a.purge('x');
    const late = member(store);
    await late.put('k', 'new', tagged);
    expect([late.local('k'), await b.get('k')]).toEqual(['new', 'new']);
  });

  test('shares with others that start on an empty store at the same moment', async () => {
    const empty = mapStore();
    const [first, second] = [member(empty), member(empty)];
    await Promise.all([first.put('1', 'one', tagged), second.put('2', 'two', tagged)]);
    expect([await second.get('1'), await first.get('2')]).toEqual(['one', 'two']);
  });

  test.each(['purge', 'clear'])('obeys a %s made while its first read was held up', async (how) => {
    const opened = [];
    const slow = { ...store, get: (keys) => opened[0].then(() => store.get(keys)) };
    opened.push(sleep(5).then(() => (how === 'purge' ? b.purge('x') : b.cache.clear())));
    const late = member(slow);
    await late.put('k', 'old', tagged);
    expect([await late.get('k'), await c.get('k')]).toEqual([undefined, undefined]);
  });
});
