// The deadline and the circuit breaker, on a store whose faults the test chooses.
import { closeCaches, fleet, gate, hang, mapStore, member, refuse, sleep, until } from './support';

let store, a, b;
beforeEach(async () => {
  store = mapStore();
  [a, b] = await fleet(store, 2, { storeTimeout: 100 });
});
afterEach(async () => {
  jest.useRealTimers();
  await closeCaches();
});

const tagged = { tags: ['x'] };
const isUp = ({ engine }) => engine.tiers.shared.available;
const entryReads = ({ link }) => link.calls.filter(([, keys]) => keys[0].startsWith('entry:'));

test('a read waits for the deadline and no longer, and the next does not wait', async () => {
  jest.useFakeTimers();
  a.link.before = hang;
  const settled = jest.fn();
  a.get('k').then(settled);
  await jest.advanceTimersByTimeAsync(99);
  expect(settled).not.toHaveBeenCalled();
  await jest.advanceTimersByTimeAsync(1);
  expect(settled).toHaveBeenCalledWith(undefined);

  expect(await a.get('other')).toBeUndefined();
  expect(entryReads(a)).toHaveLength(1);
  expect(a.events).toMatchObject([{ type: 'error', reason: 'store-read' }]);
  expect(a.engine.reporter.storeCalls.get('read')).toMatchObject({ count: 1, errors: 1 });
});

test.each(['purge', 'clear'])(
  'a %s that hangs applies here and rejects within 2 s',
  async (how) => {
    await a.put('k', 'old', tagged);
    jest.useFakeTimers();
    a.link.before = hang;
    const rejected = jest.fn();
    (how === 'purge' ? a.purge('x') : a.cache.clear()).catch(rejected);
    expect(a.local('k')).toBeUndefined();
    await jest.advanceTimersByTimeAsync(1999);
    expect(rejected.mock.calls).toMatchObject([[{ code: 'ERR_SSR_CACHE_STORE' }]]);
  },
);

test('a render that blocks the event loop is not taken for a slow store', async () => {
  await b.put('k', 'shared', tagged);
  a.link.before = () => sleep(1);
  const found = a.get('k');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
  expect(await found).toBe('shared');
});

test('a slow store costs one request its deadline, and still carries purges', async () => {
  await a.put('k', 'old', tagged);
  // The first read outlasts the deadline for certain, however late a busy machine's timers are.
  const first = gate(a.link, () => true);
  await a.get('first');
  a.link.before = () => sleep(150);
  first.open();
  await b.purge('x');
  await until(() => a.local('k') === undefined);
  await a.poll();
  await a.get('second');
  expect(entryReads(a)).toHaveLength(1);

  a.link.before = undefined;
  await until(() => isUp(a));
});

test.each([
  ['throws', () => JSON.parse('{')],
  ['rejects with nothing', () => Promise.reject()],
  ['gives no array', async () => ({})],
])('a store that %s gives misses and error events', async (_, fault) => {
  const broken = member({ get: fault, set: fault, add: fault });
  expect(await broken.get('k')).toBeUndefined();
  expect(await broken.put('k', 'local')).toBe(true);
  await expect(broken.purge('x')).rejects.toThrow('did not take it');
  expect(await broken.get('k')).toBe('local');
  expect(new Set(broken.events.map((event) => event.type))).toEqual(new Set(['error']));
});

test('a process that was cut off serves what it has, then applies just what it missed', async () => {
  await a.put('k', 'old', tagged);
  await a.put('spared', 'fine');
  a.link.before = refuse;
  await a.get('absent');
  await b.purge('x');
  expect([isUp(a), await a.get('k')]).toEqual([false, 'old']);

  a.link.before = undefined;
  await until(() => isUp(a));
  expect([await a.get('k'), a.local('spared')]).toEqual([undefined, 'fine']);
});

test.each(['purge', 'clear'])('a %s that was refused holds, and is sent later', async (how) => {
  await b.put('k', 'old', tagged);
  a.link.before = (method) => method !== 'get' && refuse();
  await expect(how === 'purge' ? a.purge('x') : a.cache.clear()).rejects.toThrow();
  expect(await a.get('k')).toBeUndefined();

  a.link.before = undefined;
  await until(async () => (await b.poll()) && b.local('k') === undefined);
  expect(await b.get('k')).toBeUndefined();
});

test('what is rendered before a store first answers, late, is dropped then', async () => {
  let isDown = true;
  const late = member({ ...store, get: (keys) => (isDown ? refuse() : store.get(keys)) });
  await late.put('k', 'old', tagged);
  await b.purge('x');
  const now = performance.now.bind(performance);
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => now() + 60_000);
  isDown = false;
  await late.poll().finally(() => clock.mockRestore());
  expect(late.local('k')).toBeUndefined();
});

test('writes do not pile up behind a store that hangs', async () => {
  a.link.before = hang;
  const body = Buffer.alloc(1024 * 1024);
  for (let n = 0; n < 100; n++) a.begin(`${n}`, n, { body })();
  a.link.before = undefined;
  await a.flush();
  const entries = [...store.items.keys()].filter((key) => key.startsWith('entry:'));
  expect(entries.length).toBeGreaterThan(0);
  expect(entries.length).toBeLessThanOrEqual(32);
});

test('close finishes what is on its way, and then leaves the store alone', async () => {
  a.begin('k', 'last words', tagged)();
  await a.cache.close();
  expect(await b.get('k')).toBe('last words');

  a.link.calls.length = 0;
  await a.put('later', 1);
  await a.get('absent');
  await expect(a.purge('x')).rejects.toThrow('did not take it');
  expect(a.link.calls).toEqual([]);
});
