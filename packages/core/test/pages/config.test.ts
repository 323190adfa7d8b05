import { createCache, wrapHandler } from '@ssr-cache/core';
import { counting, listen, observed, startSite, LOCAL } from './support';

const rule = (fields) => ({ pages: [{ path: '/', ...fields }] });

test.each([
  ['config', null],
  ['page', { page: [] }],
  ['pages', { pages: { path: '/' } }],
  ['pages[0]', { pages: ['/'] }],
  ['pages[0].path', { pages: [{}] }],
  ['pages[0].path', rule({ path: 'products' })],
  ['pages[0].path', rule({ path: '/products/*' })],
  ['pages[0].ttl', rule({ ttl: 'soon' })],
  ['pages[0].staleIfError', rule({ staleIfError: -1 })],
  ['pages[0].key', rule({ key: 'user' })],
  ['pages[0].tags', rule({ tags: 'a' })],
  ['pages[0].trustKey', rule({ trustKey: 'false' })],
  ['pages[0].maxAge', rule({ maxAge: 1 })],
  ['context', { context: {} }],
  ['ignoreCookies', { ignoreCookies: '_ga' }],
  ['ignoreQuery', { ignoreQuery: [1] }],
  ['metrics', { metrics: true }],
  ['metrics.path', { metrics: 'metrics' }],
  ['metrics.token', { metrics: { token: undefined } }],
  ['cache', { cache: {} }],
  ['maxBytes', { cache: createCache(), maxBytes: 1000 }],
])('a mistake in %s throws at start-up', (option, config) => {
  expect(() => wrapHandler(() => {}, config)).toThrow(`ssr-cache: \`${option}\``);
});

test.each([
  ['/products/:id', '/products/a%2Fb/?x=1', { id: 'a/b' }],
  ['/docs/*rest', '/docs/a/b', { rest: ['a', 'b'] }],
  ['/list{/:page}', '/LIST', {}],
  ['/about/', '/about', {}],
  ['/café', '/caf%c3%a9', {}],
  [/^\/(\d+)\/(?<slug>.+)$/g, '/7/a%20b', { 0: '7', 1: 'a b', slug: 'a b' }],
])('%s matches %s', async (path, url, params) => {
  const key = jest.fn(() => 1);
  const site = await startSite(counting(), { path, ttl: '1m', key });
  expect([await site.see(url), await site.see(url)]).toEqual(['miss: 1', 'hit: 1']);
  expect({ ...key.mock.calls[1][1].params }).toEqual(params);
});

test('the first rule that matches wins, and a request under none is left alone', async () => {
  const pages = [
    { path: '/p/cart', key: () => false },
    { path: '/p/:id', ttl: Infinity },
  ];
  const site = await startSite(counting(), {}, { pages });
  for (const path of ['/p/cart', '/p/1', '/p/1', '/other']) await site.get(path);
  expect(site.events.map(({ type, name }) => `${type} ${name}`)).toEqual([
    'bypass /p/cart',
    'miss /p/:id',
    'hit /p/:id',
  ]);
  expect((await site.get('/other')).headers).not.toHaveProperty('cache-status');
});

test('a cache that is turned off is as if absent', async () => {
  const site = await startSite(counting(), { ttl: '1m' }, { enabled: false });
  expect([await site.see(), await site.see(), site.events]).toEqual([
    'undefined: 1',
    'undefined: 2',
    [],
  ]);
  site.cache.enable(true);
  expect([await site.see(), await site.see()]).toEqual(['miss: 3', 'hit: 3']);
  site.cache.enable(false);
  expect(await site.see()).toBe('undefined: 4');
});

test(`a handler's result and its failure reach the caller`, async () => {
  const config = { pages: [{ path: '/:any', ttl: '1m' }], ...observed().options };
  const wrapped = wrapHandler(async (req) => JSON.parse(req.url.slice(1)), config);
  const site = await listen(async (req, res) =>
    res.end(await wrapped(req, res).then(String, () => 'failed')),
  );
  expect([await site.see('/7'), await site.see('/x'), await site.outcome('/x')]).toEqual([
    'miss: 7',
    'miss: failed',
    'miss',
  ]);
});

test('a handler that throws on a miss throws to its caller, in the same tick', async () => {
  const config = { pages: [{ path: '/', ttl: '1m', tags: () => ['a'] }], ...observed().options };
  const wrapped = wrapHandler(() => JSON.parse('{'), config);
  const site = await listen((req, res) => {
    try {
      wrapped(req, res);
    } catch {
      res.end('caught');
    }
  });
  expect([await site.see(), await site.see()]).toEqual(['miss: caught', 'miss: caught']);
});

describe('the metrics endpoint', () => {
  test('is at /metrics, ahead of every rule, and counts each request once', async () => {
    const context = jest.fn(() => ({}));
    const site = await startSite(counting(), { path: /^\/\w*$/, ttl: '1m' }, { context });
    for (const headers of [{}, {}, {}, { cookie: 'id=1' }]) await site.get('/', headers);
    const { text, headers } = await site.get('/metrics?x=1', LOCAL);
    expect(headers['content-type']).toMatch(/^text\/plain; version=0\.0\.4/);
    const counts = [...text.matchAll(/^ssr_cache_requests_total\{.*result="(\w+)"\} (\d+)/gm)];
    expect(Object.fromEntries(counts.map((match) => match.slice(1)))).toEqual({
      hit: '2',
      miss: '1',
      stale: '0',
      bypass: '1',
    });
    expect(context).toHaveBeenCalledTimes(4);
    expect((await site.get('/metrics', LOCAL, { method: 'POST' })).text).toBe('3');
  });

  test('can be moved or turned off', async () => {
    const moved = await startSite(counting(), {}, { metrics: '/stats' });
    expect((await moved.get('/stats', LOCAL)).text).toContain('ssr_cache_');
    expect((await moved.get('/metrics', LOCAL)).text).toBe('1');
    expect(
      (await (await startSite(counting(), {}, { metrics: false })).get('/metrics', LOCAL)).text,
    ).toBe('1');
  });

  test('with a token, answers only its bearer', async () => {
    const site = await startSite(counting(), {}, { metrics: { path: '/stats', token: 'secret' } });
    for (const authorization of [
      '',
      'secret',
      'Bearer',
      'Bearer secre',
      'Bearer secrets',
      'Basic secret',
    ]) {
      const { status, headers, text } = await site.get('/stats', { authorization });
      expect([status, headers['www-authenticate']]).toEqual([401, 'Bearer']);
      expect(text).not.toContain('ssr_cache_');
    }
    expect((await site.get('/stats', { authorization: 'Bearer secret' })).text).toContain(
      'ssr_cache_',
    );
  });
});
