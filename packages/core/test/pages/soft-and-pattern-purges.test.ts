import { addTags } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore } from '../stores/support';
import { counting, gate, startSite, stopClock, until } from './support';

const SOFT = { tags: ['a'], soft: true };
const SWR = { ttl: '1m', staleWhileRevalidate: '10s', tags: ['a'] };

async function startPair(app, rule?) {
  const config = { store: mapStore(), version: '1', syncInterval: '1h', storeTimeout: '5s' };
  const start = async () => {
    const site = await startSite(app, rule, config);
    await engineOf(site.cache).catchUp();
    return site;
  };
  return [await start(), await start(), start];
}

describe('a soft purge', () => {
  test.each([
    ['a plain page', {}, {}],
    ['a variant', { key: () => 1 }, { Vary: 'X-Lang' }],
  ])('serves %s stale while one render replaces it', async (_name, rule, headers) => {
    const { open, opened } = gate();
    const site = await startSite(
      async (req, res, render) => {
        if (render > 1) await opened;
        counting(headers)(req, res, render);
      },
      { ...SWR, ...rule },
    );
    await site.get();
    await site.cache.invalidate(SOFT);
    expect([await site.see(), await site.see(), await site.see()]).toEqual(Array(3).fill('hit: 1'));
    open();
    await until(async () => (await site.see()) === 'hit: 2');
    expect(site.renders).toBe(2);
  });

  test('starts the stale period once, and keeps staleIfError', async () => {
    const clock = stopClock();
    const app = (req, res, render) => counting({}, render > 1 ? 500 : 200)(req, res, render);
    const site = await startSite(app, { ttl: '1m', staleIfError: '10s', tags: ['a'] });
    await site.get();
    await site.cache.invalidate(SOFT);
    clock.advance(9999);
    await site.cache.invalidate(SOFT);
    expect(await site.see()).toBe('hit: 1');
    clock.advance(1);
    expect((await site.get()).status).toBe(500);
  });

  test('takes a page that has no stale period', async () => {
    const site = await startSite(counting(), { ttl: '1m', tags: ['a'] });
    await site.get();
    await site.cache.invalidate(SOFT);
    expect([site.cache.stats().entries, await site.see()]).toEqual([0, 'miss: 2']);
  });

  test('during a refresh voids it, and leaves the stale page', async () => {
    const site = await startSite(async (req, res, render) => {
      if (render === 2) await site.cache.invalidate(SOFT);
      counting()(req, res, render);
    }, SWR);
    await site.get();
    await site.cache.invalidate(SOFT);
    const seen = new Set();
    await until(async () => seen.add(await site.see()).size === 2);
    expect([...seen]).toEqual(['hit: 1', 'hit: 3']);
  });

  test.each([
    ['is soft in another process', [SOFT], 'hit'],
    ['does not soften a plain one that goes with it', [{ tags: ['a'] }, SOFT], 'miss'],
  ])('%s', async (_name, purges, outcome) => {
    const [a, b] = await startPair(counting(), SWR);
    await b.get();
    await Promise.all(purges.map((purge) => a.cache.invalidate(purge)));
    await engineOf(b.cache).catchUp();
    expect(await b.outcome()).toBe(outcome);
    await until(async () => (await b.see()) === 'hit: 2');
  });
});

describe('paths', () => {
  const PATHS = [
    '/',
    '/blog',
    '/blog/a',
    '/Blog/b/c',
    '/blogger/a',
    '/caf%C3%A9/a',
    '/wiki/Talk:A',
    '/wiki/b',
  ];
  const UNDER_BLOG = ['/blog/a', '/Blog/b/c'];
  async function missesOf(site) {
    const outcomes = await Promise.all(PATHS.map((path) => site.outcome(path)));
    return PATHS.filter((_path, at) => outcomes[at] === 'miss');
  }

  test.each([
    ['/blog/*', UNDER_BLOG],
    ['/blog/*rest', UNDER_BLOG],
    ['/blog/:slug', UNDER_BLOG],
    ['/blog/{*rest}', ['/blog', ...UNDER_BLOG]],
    ['/blog{/:slug}', ['/blog', ...UNDER_BLOG]],
    ['/blog/b/post-:id', ['/Blog/b/c']],
    ['/café/:id', ['/caf%C3%A9/a']],
    ['/{*path}', PATHS],
    ['blog/a', ['/blog/a']],
    ['https://shop.test:8443/blog/a?b=*', ['/blog/a']],
    ['https://shop.test', ['/']],
    ['/wiki/Talk:A', ['/wiki/Talk:A']],
  ])('%s purges %j here, in another process and in the store', async (path, expected) => {
    for (const where of ['here', 'there', 'store']) {
      const [a, b, start] = await startPair(counting());
      await missesOf(a);
      await engineOf(a.cache).flush();
      expect(await missesOf(b)).toEqual([]);
      await a.cache.invalidate({ paths: [path] });
      await engineOf(b.cache).catchUp();
      expect(await missesOf({ here: a, there: b }[where] ?? (await start()))).toEqual(expected);
    }
  });

  test(`a visitor's POST to a path that looks like a pattern purges only that path`, async () => {
    const onPurge = jest.fn();
    const site = await startSite(counting({ 'Cache-Control': 'max-age=60' }), {}, { onPurge });
    await site.get('/blog/a');
    await site.get('/blog/*', {}, { method: 'POST' });
    expect([await site.see('/blog/a'), onPurge.mock.calls]).toEqual(['hit: 1', []]);
  });

  test(`a rule's own path is a pattern, wherever its colon is`, async () => {
    const site = await startSite(counting(), { path: '/v:version/docs', ttl: '1m' });
    await site.get('/v2/docs');
    await site.cache.invalidate({ paths: ['/v:version/docs'] });
    expect(await site.see('/v2/docs')).toBe('miss: 2');
  });

  test('a pattern wins over a render that is under way', async () => {
    const site = await startSite(async (_req, res) => {
      addTags('a');
      await site.cache.invalidate({ paths: ['/blog/*'] });
      res.end();
    });
    await site.get('/blog/a');
    expect(site.reasons()).toEqual(['invalidated']);
  });
});
