import { defaults } from '@ssr-cache/core';
import { html, counting, startSite } from './support';

const echo =
  (name, headers = {}) =>
  (req, res) =>
    res.writeHead(200, headers).end(`${req.headers[name]}`);
const echoUrl = (req, res) => res.end(req.url);

test.each([
  ['host', 'a.test', 'b.test'],
  ['host', 'a.test:81', 'a.test:82'],
  ['x-forwarded-host', 'a.test', 'b.test'],
  ['x-forwarded-proto', 'http', 'https'],
  ['x-forwarded-prefix', '/a', '/b'],
  ['forwarded', 'host=a.test;proto=http', 'host=a.test;proto=https'],
])('%s is in the key: %s, %s', async (name, a, b) => {
  const site = await startSite(echo(name));
  const see = (value) => site.see('/', { [name]: value });
  expect([await see(a), await see(b), await see(a), await see(b)]).toEqual([
    `miss: ${a}`,
    `miss: ${b}`,
    `hit: ${a}`,
    `hit: ${b}`,
  ]);
});

test(`the client's address is not in the key`, async () => {
  const site = await startSite(counting());
  await site.get('/', { forwarded: 'for=192.0.2.1;proto=https', 'x-forwarded-for': '192.0.2.1' });
  const other = { forwarded: 'for=192.0.2.2;proto=https', 'x-forwarded-for': '192.0.2.2' };
  expect(await site.see('/', other)).toBe('hit: 1');
});

test('each spelling of a URL is its own page', async () => {
  const site = await startSite(echoUrl);
  const long = `/a?${'x'.repeat(4000)}`;
  const urls = [
    '/a',
    '/A',
    '/a/',
    '/a?',
    '/a?x=1&y=2',
    '/a?y=2&x=1',
    '/%61',
    '/%zz',
    `${long}1`,
    `${long}2`,
  ];
  for (const url of urls) expect(await site.see(url)).toBe(`miss: ${url}`);
  for (const url of urls) expect(await site.see(url)).toBe(`hit: ${url}`);
});

describe('ignoreQuery', () => {
  test('a page that repeats an ignored parameter is not shared, and keeps its plain form', async () => {
    const site = await startSite(echoUrl);
    expect(await site.see('/p?gclid=ann')).toBe('miss: /p?gclid=ann');
    expect(await site.see('/p')).toBe('miss: /p');
    expect(await site.see('/p?utm_source=x&fbclid')).toBe('miss: /p?utm_source=x&fbclid');
    expect(await site.see('/p')).toBe('hit: /p');
  });

  test('a list replaces the default', async () => {
    const site = await startSite(html('page'), { ttl: '1m' }, { ignoreQuery: ['ref', /^mc_/g] });
    for (const query of ['a=1', 'a=1&ref=0&mc_id=0&gclid=0', 'a=1&ref=0&mc_id=0']) {
      await site.get(`/p?${query}`);
    }
    for (const query of ['ref=1&a=1', 'a=1&mc_id=1', 'mc_id=1&a=1']) {
      expect(await site.outcome(`/p?${query}`)).toBe('hit');
    }
    expect(await site.outcome('/p?a=1&gclid=1')).toBe('miss');
    expect(await site.outcome('/p?a=1&referrer=1')).toBe('miss');
  });

  test('no form of a URL is redirected to itself', async () => {
    const moves = {
      '/a/': '/a',
      '/b?q=x/y': '/b?q=x%2Fy',
      '/c?utm_source=x': '/c',
      '/d': '/d?utm_source=d',
    };
    const site = await startSite((req, res) => {
      if (moves[req.url]) res.writeHead(301, { Location: moves[req.url] });
      res.end();
    });
    for (const [from, to] of Object.entries(moves)) {
      expect((await site.get(from)).headers.location).toBe(to);
      expect((await site.get(to)).status).toBe(200);
      expect((await site.get(to)).status).toBe(200);
    }
    expect(await site.get('/a/')).toMatchObject({ status: 301, outcome: 'hit' });
  });
});

describe('Vary', () => {
  test('the headers that it names select the page, and absent differs from empty', async () => {
    const site = await startSite(echo('x-lang', { Vary: ['Accept-Encoding', 'X-LANG'] }));
    const requests = [{ 'x-lang': 'en' }, { 'x-lang': 'fr' }, { 'x-lang': '' }, {}];
    for (const outcome of ['miss', 'hit']) {
      for (const headers of requests) {
        expect(await site.see('/', headers)).toBe(`${outcome}: ${headers['x-lang']}`);
      }
    }
    expect(site.cache.stats().entries).toBe(4);
    expect(site.cache.entries()).toHaveLength(4);
  });

  test('values are those that the request came with, whatever the app does to them', async () => {
    const site = await startSite((req, res) => {
      const { rsc } = req.headers;
      delete req.headers.rsc;
      res.writeHead(200, { Vary: 'RSC' }).end(`${rsc}`);
    });
    expect(await site.see('/', { rsc: '1' })).toBe('miss: 1');
    expect([await site.see(), await site.see('/', { rsc: '1' })]).toEqual([
      'miss: undefined',
      'hit: 1',
    ]);
  });

  test('a name that only some answers give selects the others too', async () => {
    const site = await startSite((req, res) => {
      if (req.headers['x-lang']) res.setHeader('Vary', 'X-Lang');
      res.end(req.headers['x-lang'] ?? 'default');
    });
    await site.get('/', { 'x-lang': 'fr' });
    await site.get();
    expect(await site.see('/', { 'x-lang': 'de' })).toBe('miss: de');
    expect(await site.see('/', { 'x-lang': 'fr' })).toBe('hit: fr');
    expect(await site.see()).toBe('hit: default');
  });

  test('Cookie in it means every cookie that is not ignored', async () => {
    const rule = { ttl: '1m', key: () => 1, trustKey: true };
    const site = await startSite(counting({ Vary: 'Cookie' }), rule);
    await site.get('/', { cookie: '_ga=1; theme=dark' });
    expect(await site.see('/', { cookie: 'theme=dark; _ga=2' })).toBe('hit: 1');
    expect(await site.see('/', { cookie: '_ga=1; theme=light' })).toBe('miss: 2');
  });
});

describe('without a key function', () => {
  test.each([
    ['cookie', { cookie: 'id=ann' }],
    ['cookie', { cookie: '_ga=1; id=ann' }],
    ['cookie', { cookie: '_ga' }],
    ['cookie', { cookie: '_gateway_session=ann' }],
    ['authorization', { authorization: 'Bearer ann' }],
  ])('%s: %j neither fills nor hits', async (detail, headers) => {
    const site = await startSite(counting());
    const { headers: answer } = await site.get('/', headers);
    expect(answer['cache-status']).toBe(`ssr-cache; fwd=bypass; detail=${detail}`);
    expect([await site.see(), await site.see('/', headers)]).toEqual(['miss: 2', 'bypass: 3']);
    expect(JSON.stringify(site.events)).not.toContain('ann');
  });

  test('ignored cookies do not make a request personal', async () => {
    const site = await startSite(counting());
    await site.get('/', { cookie: '_ga=1; _ga_XYZ=2;' });
    expect(await site.see('/', { cookie: '_fbp=3' })).toBe('hit: 1');
    const own = await startSite(counting(), { ttl: '1m' }, { ignoreCookies: ['consent', /^ab_/] });
    expect(await own.see('/', { cookie: 'consent=yes; ab_test=1' })).toBe('miss: 1');
    expect(await own.see('/', { cookie: '_ga=1' })).toBe('bypass: 2');
  });

  test('the whole context is in the key', async () => {
    const context = async (req) => ({ geo: { country: req.headers['x-country'] } });
    const site = await startSite(echo('x-country'), { ttl: '1m' }, { context });
    const see = (country) => site.see('/', { 'x-country': country });
    expect([await see('FR'), await see('DE'), await see('FR')]).toEqual([
      'miss: FR',
      'miss: DE',
      'hit: FR',
    ]);
  });

  test('a context that cannot be keyed is a bypass that names the field', async () => {
    const site = await startSite(
      counting(),
      { ttl: '1m' },
      { context: () => ({ db: { query() {} } }) },
    );
    expect(await site.see()).toBe('bypass: 1');
    expect(site.reasons()).toEqual(['unkeyable-context: context.db.query is a function']);
  });
});

describe('a key function', () => {
  const key = (_context, { req }) => JSON.parse(req.headers['x-key']);

  test('keeps 0, 1, "1" and "" apart', async () => {
    const site = await startSite(echo('x-key'), { ttl: '1m', key });
    for (const outcome of ['miss', 'hit']) {
      for (const value of ['0', '1', '"1"', '""']) {
        expect(await site.see('/', { 'x-key': value })).toBe(`${outcome}: ${value}`);
      }
    }
  });

  test.each([false, null, undefined])('skips the cache with %s', async (result) => {
    const site = await startSite(counting(), { ttl: '1m', key: () => result });
    expect([await site.see(), await site.see()]).toEqual(['bypass: 1', 'bypass: 2']);
    expect(site.reasons()).toEqual(['key', 'key']);
  });

  test('may be async', async () => {
    const site = await startSite(echo('x-key'), {
      ttl: '1m',
      key: async (...args) => key(...args),
    });
    const see = (value) => site.see('/', { 'x-key': value });
    expect([await see('1'), await see('2'), await see('1')]).toEqual([
      'miss: 1',
      'miss: 2',
      'hit: 1',
    ]);
  });
});

describe('a function of the app that fails', () => {
  const error = new Error('no database');
  const failures = {
    throws: () => {
      throw error;
    },
    rejects: () => Promise.reject(error),
  };

  describe.each(['context', 'key', 'tags'])('%s', (name) => {
    test.each(Object.keys(failures))('%s: an error event and an uncached page', async (how) => {
      const broken = { [name]: failures[how] };
      const [rule, config] = name === 'context' ? [{}, broken] : [broken, {}];
      const site = await startSite(counting(), { ttl: '1m', ...rule }, config);
      expect([await site.see(), await site.see()]).toEqual(['bypass: 1', 'bypass: 2']);
      expect(site.events[0]).toMatchObject({ type: 'error', layer: 'page', reason: name, error });
    });
  });

  test.each([
    ['key', { id: 1 }],
    ['key', true],
    ['key', NaN],
    ['tags', 'product:1'],
    ['tags', [1]],
  ])('%s gives %j', async (name, result) => {
    const site = await startSite(counting(), { ttl: '1m', [name]: () => result });
    expect([await site.see(), await site.see()]).toEqual(['bypass: 1', 'bypass: 2']);
    expect(site.events[0].error.message).toContain(`\`${name}\` must give`);
  });
});

test('`defaults` extends a list', async () => {
  const site = await startSite(
    html('page'),
    { ttl: '1m' },
    {
      ignoreQuery: [...defaults.ignoreQuery, 'ref'],
    },
  );
  for (const query of ['', '?ref=0&msclkid=0&ttclid=0']) await site.get(`/${query}`);
  expect(await site.see('/?ref=1&msclkid=2&ttclid=3')).toBe('hit: page');
});
