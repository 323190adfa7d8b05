// A process that purges cannot reach serves nothing that is over a minute old.
import { closeCaches, fleet, mapStore, refuse } from './support';

let a, b;
beforeEach(() => jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] }));
afterEach(async () => {
  jest.useRealTimers();
  await closeCaches();
});

const wait = (seconds) => jest.advanceTimersByTimeAsync(seconds * 1000);
const refuseWrites = (method) => method !== 'get' && refuse();

async function start(store = mapStore()) {
  [a, b] = await fleet(store, 2, { syncInterval: '1s' });
  await a.put('k', 'old', { tags: ['x'] });
}

test.each([
  ['cannot be reached', refuse],
  ['hangs', () => new Promise(() => {})],
  ['can only be read', refuseWrites],
])('while the store %s, entries last a minute', async (_name, fault) => {
  await start();
  a.link.before = b.link.before = fault;
  b.purge('x').catch(() => {});
  await wait(55);
  expect(a.local('k')).toBe('old');
  await wait(25);
  expect(a.local('k')).toBeUndefined();

  a.begin('k', 'new')();
  await wait(30);
  expect(a.local('k')).toBe('new');
  await wait(32);
  expect(a.local('k')).toBeUndefined();
  expect(a.events.filter(({ error }) => /emptied/.test(error?.message))).toHaveLength(2);
  a.link.before = b.link.before = undefined;
});

test('short outages do not add up', async () => {
  await start();
  for (let outage = 0; outage < 3; outage++) {
    a.link.before = refuse;
    await wait(40);
    a.link.before = undefined;
    await wait(15);
  }
  expect(a.local('k')).toBe('old');
});

test('a full store that can delete costs no entry while nobody purges', async () => {
  const store = mapStore();
  await start(store);
  a.link.delete = async (key) => store.items.delete(key);
  a.link.before = refuseWrites;
  await wait(200);
  expect(a.local('k')).toBe('old');
});
