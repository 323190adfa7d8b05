import { addTags } from '@ssr-cache/core';
import { counting, gate, startSite, stopClock, until } from './support';

test(`by a rule's tags and by addTags`, async () => {
  const tags = (context, { params }) => [`${context.shop}:${params.id}`];
  const handler = async (req, res) => {
    await Promise.resolve();
    addTags('all', `url:${req.url}`);
    res.end();
  };
  const site = await startSite(
    handler,
    { path: '/p/:id', ttl: '1m', tags },
    { context: () => ({ shop: 'hats' }) },
  );
  const outcomes = async () => [await site.outcome('/p/a%20b'), await site.outcome('/p/2')];
  await outcomes();
  for (const [tag, expected] of [
    ['hats:a b', ['miss', 'hit']],
    ['url:/p/2', ['hit', 'miss']],
    ['all', ['miss', 'miss']],
    ['/p/2', ['hit', 'hit']],
  ]) {
    await site.cache.invalidate({ tags: [tag] });
    expect(await outcomes()).toEqual(expected);
  }
});

test('a path covers its spellings, queries, hosts and variants, and no other path', async () => {
  const key = (_context, { req }) => req.headers['x-key'] ?? '';
  const site = await startSite(counting({ Vary: 'X-Lang' }), { ttl: '1m', key });
  const path = '/caf%C3%A9';
  const requests = [
    [path],
    ['/caf%c3%a9?p=2'],
    ['/Caf%C3%A9/'],
    [path, { host: 'b.test' }],
    [path, { 'x-lang': 'fr' }],
    [path, { 'x-key': 'b' }],
    [path, { cookie: 'id=1' }],
  ];
  for (const request of [...requests, [`${path}/menu`]]) await site.get(...request);
  for (const request of requests) expect(await site.outcome(...request)).toBe('hit');
  await site.cache.invalidate({ paths: ['/café'] });
  for (const request of requests) expect(await site.outcome(...request)).toBe('miss');
  expect(await site.outcome(`${path}/menu`)).toBe('hit');
});

test('the tag of one variant leaves the others', async () => {
  const site = await startSite((req, res) => {
    addTags(req.headers['x-lang']);
    res.setHeader('Vary', 'X-Lang').end();
  });
  const outcomes = async () => [
    await site.outcome('/', { 'x-lang': 'fr' }),
    await site.outcome('/', { 'x-lang': 'en' }),
  ];
  await outcomes();
  await site.cache.invalidate({ tags: ['en'] });
  expect(await outcomes()).toEqual(['hit', 'miss']);
});

test('a purged page is not served stale', async () => {
  const clock = stopClock();
  const site = await startSite(counting(), { ttl: '1s', staleWhileRevalidate: '1h', tags: ['a'] });
  await site.get();
  clock.advance(2000);
  await site.cache.invalidate({ tags: ['a'] });
  expect(await site.see()).toBe('miss: 2');
});

test.each([
  ['a tag that is added only later', (cache) => cache.invalidate({ tags: ['late'] })],
  ['a path', (cache) => cache.invalidate({ paths: ['/'] })],
  ['everything', (cache) => cache.clear()],
])('a purge of %s during a slow render wins, also for those who wait', async (_name, purge) => {
  const { open, opened } = gate();
  const site = await startSite(async (_req, res, render) => {
    await opened;
    addTags('late');
    res.end(`${render}`);
  });
  const slow = site.see();
  await until(() => site.renders === 1);
  const early = site.get();
  await until(() => site.arrivals === 2);
  await purge(site.cache);
  const late = site.get();
  await until(() => site.arrivals === 3);
  open();
  expect([await slow, (await early).text, (await late).text]).toEqual(['miss: 1', '2', '2']);
  expect([await site.see(), site.reasons()]).toEqual(['hit: 2', ['invalidated']]);
});

test('a purge while the context is loaded wins too', async () => {
  const context = async () => {
    if (site.renders === 0) await site.cache.invalidate({ tags: ['user'] });
    return {};
  };
  const site = await startSite(counting(), { ttl: '1m', tags: ['user'] }, { context });
  expect([await site.see(), await site.see(), await site.see()]).toEqual([
    'miss: 1',
    'miss: 2',
    'hit: 2',
  ]);
});

test('addTags takes arrays too', async () => {
  const site = await startSite((_req, res) => res.end(addTags(['a', 'b'], 'c')));
  await site.get();
  expect(site.cache.entries()[0].tags).toEqual(['a', 'b', 'c']);
});
