// In a dry run each caller gets the real load, and the cache says what it would have done.
import { cachedData } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore } from '../stores/support';
import { gate, setUp, stopClock, until } from './support';

const WOULD_HIT = 'bypass dry-run';

function dryRun(load, options = {}) {
  const data = setUp(load, { ttl: '1m', ...options }, { dryRun: true });
  const take = () =>
    data.events.splice(0).map(({ type, reason = '' }) => `${type} ${reason}`.trim());
  return Object.assign(data, { take, meter: engineOf(data.cache).reporter.meter('data', 'test') });
}

test('what would have been a hit loads, and gives the loader’s own value', async () => {
  const value = { name: 'Hat' };
  const data = dryRun(() => value);
  await data.get(1);
  expect(await data.get(1)).toBe(value);
  expect([data.loads, data.take()]).toEqual([2, ['miss', WOULD_HIT]]);
  expect(data.meter.forecast).toMatchObject({ agreed: 1, differed: 0 });
});

test('a changed value is quoted once, and the entry keeps its lifetime', async () => {
  const clock = stopClock();
  const data = dryRun((run) => ({ rows: [{ price: 1 }, { price: run === 1 ? 10 : 12 }] }));
  for (let call = 0; call < 4; call++, clock.advance(25_000)) await data.get();
  const quote = expect.stringMatching(/^mismatch in result.rows\[1\].price, .*"10".*"12"/);
  expect(data.take()).toEqual(['miss', WOULD_HIT, quote, WOULD_HIT, 'miss']);
  expect(data.meter.mismatchPlaces).toEqual(['result.rows[1].price']);
  expect(data.meter.forecast).toMatchObject({ differed: 2, settled: 1 });
});

test('the place names no field that only one of the values has', async () => {
  const data = dryRun((run) => ({ byEmail: { [`user${run}@example.com`]: true } }));
  await data.get();
  await data.get();
  expect(data.meter.mismatchPlaces).toEqual(['result.byEmail']);
});

test.each([
  ['an outage', new Error('down'), 0],
  ['a 404', Object.assign(new Error('gone'), { status: 404 }), 1],
])('%s reaches the caller', async (_name, error, mismatches) => {
  const clock = stopClock();
  const data = dryRun((run) => (run === 1 ? 'Hat' : Promise.reject(error)), { staleIfError: '1h' });
  await data.get();
  await expect(data.get()).rejects.toBe(error);
  clock.advance(120_000);
  await expect(data.get()).rejects.toBe(error);
  expect(data.meter.mismatches).toBe(mismatches);
});

test('a stale value is renewed by the caller’s own load', async () => {
  const clock = stopClock();
  const data = dryRun(() => 'Hat', { staleWhileRevalidate: '1m' });
  for (let call = 0; call < 3; call++, clock.advance(90_000)) await data.get();
  expect([data.loads, data.take()]).toEqual([3, ['miss', WOULD_HIT, WOULD_HIT]]);
});

test('nobody waits for another’s load, yet they count as the hits that they would be', async () => {
  const { open, opened } = gate();
  const data = dryRun(() => opened.then(() => 'Hat'));
  const values = Promise.all([data.get(), data.get(), data.get()]);
  await until(() => data.loads === 3);
  open();
  expect([await values, data.take().sort()]).toEqual([
    Array(3).fill('Hat'),
    [WOULD_HIT, WOULD_HIT, 'miss'],
  ]);
});

test('a function that a would-be hit calls loads, and is not counted', async () => {
  const data = dryRun(() => 'Hat');
  const outer = cachedData(() => data.get(), { name: 'outer', cache: data.cache });
  await outer();
  await outer();
  expect(data.loads).toBe(2);
  expect(data.events.map(({ name, type }) => `${name} ${type}`)).toEqual([
    'test miss',
    'outer miss',
    'outer bypass',
  ]);
});

test('the metrics claim no time saved', async () => {
  const data = dryRun(() => new Promise((resolve) => setTimeout(resolve, 1)));
  for (let call = 0; call < 4; call++) await data.get();
  expect(data.meter.savedMs).toBeGreaterThan(0);
  const metrics = await data.registry.metrics();
  expect(metrics).toContain('ssr_cache_render_saved_seconds_total{layer="data",name="test"} 0\n');
  expect(metrics).toContain(
    'ssr_cache_bypasses_total{layer="data",name="test",reason="dry-run"} 3\n',
  );
});

test('it shares no entry with a real run, but purges cross', async () => {
  const store = mapStore();
  const config = { store, version: 'dry', syncInterval: '1h', storeTimeout: '5s' };
  const start = (dryRun) => setUp((run) => run, { tags: ['hat'] }, { ...config, dryRun });
  const [real, dry, otherDry] = [false, true, true].map(start);
  for (const each of [dry, real, otherDry]) {
    await engineOf(each.cache).catchUp();
    await each.get();
    await engineOf(each.cache).flush();
  }
  const typesOf = ({ events }) => events.map(({ type }) => type);
  expect([dry, real, otherDry].map(typesOf)).toEqual([['miss'], ['miss'], ['bypass']]);

  await dry.cache.invalidate({ tags: ['hat'] });
  await engineOf(real.cache).catchUp();
  expect(await real.get()).toBe(2);
});
