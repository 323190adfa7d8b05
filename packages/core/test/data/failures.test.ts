// Who gets a failure, what stands in for it, and what is made from it.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { cachedData } from '@ssr-cache/core';
import { hang } from '../stores/support';
import { setUp, startSite, stopClock, until } from './support';

const DOWN = new Error('down');
const failure = (fields) => Object.assign(new Error('failed'), fields);
const ABSENT = [
  ['a 404', () => failure({ status: 404 })],
  ['a 410 of an HTTP client', () => failure({ response: { statusCode: 410 } })],
  ['a redirect', () => new Response(null, { status: 302 })],
  ['React Router’s data()', () => ({ init: { status: 404 } })],
  ['Next’s notFound()', () => failure({ digest: 'NEXT_HTTP_ERROR_FALLBACK;404' })],
  ['Next’s redirect()', () => failure({ digest: 'NEXT_REDIRECT;replace;/a;b;307;' })],
  ['Prisma’s missing row', () => failure({ code: 'P2025' })],
];
const DENIED = ['a 403', () => failure({ statusCode: 403 })];
const OUTAGES = [
  ['a 503', () => failure({ status: 503 })],
  ['a 429', () => failure({ status: 429 })],
  ['an unknown host', () => failure({ code: 'ENOTFOUND' })],
  ['nothing at all', () => undefined],
];
const byId = { key: ([id]) => id };

describe('a caller that gives up', () => {
  const waiting = (run, _id, { signal }) => sleep(20, run, { signal });

  test.each([
    ['throws', waiting],
    ['throws its own error', (...args) => waiting(...args).catch(() => Promise.reject(DOWN))],
    ['gives a fallback', (...args) => waiting(...args).catch(() => 'nothing')],
  ])('does not affect the others, if the loader %s', async (_name, load) => {
    const data = setUp(load, byId);
    const callers = [0, 1, 2].map(() => new AbortController());
    const [leaving, ...staying] = callers.map(({ signal }) => data.get(1, { signal }));
    leaving.catch(() => {});
    callers[0].abort();
    expect([await Promise.all(staying), await data.get(1, {})]).toEqual([[2, 2], 2]);
  });

  test('does not affect the others, if a loader with a `key` finds its signal in a storage', async () => {
    const signals = new AsyncLocalStorage();
    const data = setUp((run) => sleep(20, run, { signal: signals.getStore() }), byId);
    const callers = [0, 1].map(() => new AbortController());
    const calls = callers.map(({ signal }) => signals.run(signal, () => data.get(1)));
    callers[0].abort();
    const results = await Promise.all(calls.map((call) => call.catch(({ name }) => name)));
    expect([...results, await data.get(1)]).toEqual(['AbortError', 2, 2]);
  });

  test('stops waiting for another’s load', async () => {
    const data = setUp((run, ...args) => (run === 1 ? hang() : waiting(run, ...args)), byId);
    void data.get(1, {});
    const caller = new AbortController();
    const call = data.get(1, caller).catch((error) => error.name);
    caller.abort();
    expect(await Promise.race([call, sleep(1000, 'waiting')])).toBe('AbortError');
  });

  test.each([
    ['in an object', (signal) => ({ signal }), 1],
    ['in a Request', (signal) => new Request('http://shop.test', { signal }), 3],
  ])('does not keep stale data from being renewed, with a signal %s', async (_name, hold, next) => {
    const clock = stopClock();
    const data = setUp(waiting, { ...byId, ttl: 10, staleWhileRevalidate: '1h' });
    await data.get(1, {});
    clock.advance(10);
    const request = new AbortController();
    expect(await data.get(1, hold(request.signal))).toBe(1);
    request.abort();
    await nextTurn();
    expect(await data.get(1, {})).toBe(next);
    await until(async () => (await data.get(1, {})) > 1);
    expect(data.loads).toBe(Math.max(2, next));
  });
});

describe('concurrent callers', () => {
  test.each([
    ['a Response', (response) => response],
    ['an error that holds one', (response) => failure({ response })],
  ])('can each read %s', async (_name, wrap) => {
    const data = setUp(() => Promise.reject(wrap(new Response('gone', { status: 404 }))));
    const read = () => data.get().catch((thrown) => (thrown.response ?? thrown).text());
    expect(await Promise.all([read(), read()])).toEqual(['gone', 'gone']);
  });

  test('share the loader’s own timeout', async () => {
    const data = setUp(() => sleep(1000, 'late', { signal: AbortSignal.timeout(1) }));
    const results = await Promise.all([1, 2].map(() => data.get().catch(({ name }) => name)));
    expect([results, data.loads]).toEqual([['AbortError', 'AbortError'], 1]);
  });

  test('share a failure under a `key` only if their arguments are equal', async () => {
    const data = setUp(
      (_run, _id, token) => (token === 'old' ? Promise.reject(DOWN) : nextTurn('ok')),
      byId,
    );
    const results = ['old', 'old', 'new'].map((token) => data.get(1, token).catch(() => 'failed'));
    expect([await Promise.all(results), data.loads]).toEqual([['failed', 'failed', 'ok'], 2]);
  });
});

describe('a stale result', () => {
  async function staleData(make, options) {
    const clock = stopClock();
    const data = setUp((run) => (run > 1 ? Promise.reject(make()) : run), { ttl: 10, ...options });
    await data.get();
    clock.advance(10);
    return () => data.get().catch(() => 'failed');
  }

  test.each(OUTAGES)('stands in for %s', async (_name, make) => {
    expect(await (await staleData(make, { staleIfError: '1h' }))()).toBe(1);
  });

  test.each([...ABSENT, DENIED])('does not hide %s', async (_name, make) => {
    expect(await (await staleData(make, { staleIfError: '1h' }))()).toBe('failed');
    const get = await staleData(make, { staleWhileRevalidate: '1h' });
    expect([await get(), await nextTurn(), await get()]).toEqual([1, undefined, 'failed']);
  });

  test('is not for a visitor who has written, or is writing', async () => {
    let loads = 0;
    const options = { name: 'post', tags: ['a'], staleIfError: '1h' };
    const get = cachedData(() => (++loads > 1 ? Promise.reject(DOWN) : 'old'), options);
    const app = async (req, res) => {
      if (req.method === 'POST') await site.cache.invalidate({ tags: ['a'], soft: true });
      res.end(await get().catch(() => 'failed'));
    };
    const site = await startSite(app, { ttl: '1m', key: () => 1 });
    await site.get();
    expect((await site.get('/', {}, { method: 'POST' })).text).toBe('failed');
    expect((await site.get('/', { cookie: `ssr-cache-wrote=${Date.now()}` })).text).toBe('failed');
    expect((await site.get('/other')).text).toBe('old');
  });
});

describe('what is made while a load fails', () => {
  async function visits(make, options = {}, wrap = (get) => get) {
    let loads = 0;
    const load = () => (++loads === 1 ? Promise.reject(make()) : 'reviews');
    const reviews = cachedData(load, { name: 'reviews', ...options });
    const get = wrap(() => reviews().catch(() => 'none'));
    const site = await startSite(async (_req, res) => res.end(await get()));
    return { site, seen: [await site.see(), await site.see(), await site.see()] };
  }
  const RECOVERS = ['miss: none', 'miss: reviews', 'hit: reviews'];

  test.each([...OUTAGES, DENIED])('is not stored after %s', async (_name, make) => {
    const { site, seen } = await visits(make);
    expect(seen).toEqual(RECOVERS);
    expect(site.reasons()).toContain('error: reviews failed to load');
  });

  test('nor if the call skipped the cache, or outer data caught the failure', async () => {
    expect((await visits(() => DOWN, { key: () => false })).seen).toEqual(RECOVERS);
    const outer = (get) => cachedData(get, { name: 'outer' });
    expect((await visits(() => DOWN, {}, outer)).seen).toEqual(RECOVERS);
  });

  test.each(ABSENT)('is stored after %s', async (_name, make) => {
    expect((await visits(make)).seen).toEqual(['miss: none', 'hit: none', 'hit: none']);
  });
});
