import { addTags } from '@ssr-cache/core';
import { counting, LONG_TEXT, startSite, stopClock, until } from './support';

const START = Date.UTC(2030, 0, 1);
const at = (seconds) => new Date(START + seconds * 1000).toUTCString();
const NO_TTL = {};

let clock;
beforeEach(() => {
  clock = stopClock(START);
});

test.each([
  [{ 'Cache-Control': 'max-age=60' }, 60],
  [{ 'Cache-Control': 'MAX-AGE="60", must-revalidate' }, 60],
  [{ 'Cache-Control': ['max-age=600', 's-maxage=60'] }, 60],
  [{ 'Cache-Control': 'note="a, max-age=600, private", max-age=60' }, 60],
  [{ 'Cache-Control': 'max-age=60', Age: '45' }, 15],
  [{ 'Cache-Control': 'max-age=60', Date: at(-20) }, 40],
  [{ 'Cache-Control': 'max-age=60', Expires: at(600) }, 60],
  [{ Expires: at(60) }, 60],
  [{ Expires: at(160), Date: at(100) }, 60],
])('%j is fresh for %i s', async (headers, seconds) => {
  const site = await startSite(counting(headers), NO_TTL);
  await site.get();
  clock.advance(seconds * 1000 - 1);
  expect(await site.see()).toBe('hit: 1');
  clock.advance(1);
  expect(await site.see()).toBe('miss: 2');
});

test.each([
  {},
  { 'Last-Modified': at(-100_000) },
  { 'Cache-Control': 'max-age=0', Expires: at(60) },
  { 'Cache-Control': 'max-age=-1' },
  { 'Cache-Control': 'max-age=60, no-cache' },
  { 'Cache-Control': 'max-age=60, private' },
  { 'Cache-Control': 'max-age=60', Age: 'soon' },
  { 'Cache-Control': 'max-age=60, public', 'Set-Cookie': 'id=1' },
  { Expires: '2099' },
])('%j is not reused', async (headers) => {
  const site = await startSite(counting(headers), NO_TTL);
  expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'miss: 2']);
});

test.each([
  [302, '', 'hit'],
  [503, '', 'hit'],
  [599, ', must-understand', 'miss'],
  [206, '', 'miss'],
  [429, '', 'miss'],
])('status %i with max-age%s is a %s', async (status, more, outcome) => {
  const site = await startSite(counting({ 'Cache-Control': `max-age=60${more}` }, status), NO_TTL);
  await site.get();
  expect(await site.get()).toMatchObject({ status, outcome });
});

test('a hit has the Date and a later Age, and no header of the connection', async () => {
  const stored = {
    'Cache-Control': 'max-age=60',
    Age: '10',
    Date: at(0),
    Connection: 'X-Hop',
    'X-Hop': '1',
  };
  const site = await startSite(counting(stored), NO_TTL);
  await site.get();
  clock.advance(5000);
  const { headers } = await site.get();
  expect([headers.age, headers.date, headers['x-hop']]).toEqual(['15', at(0), undefined]);
});

test.each([
  ['max-age=60', 'miss'],
  ['max-age=60, public', 'hit'],
])('with Authorization and a key, %s gives a %s', async (value, outcome) => {
  const site = await startSite(counting({ 'Cache-Control': value }), { key: () => 1 });
  await site.get('/', { authorization: 'Bearer a' });
  expect(await site.outcome('/', { authorization: 'Bearer a' })).toBe(outcome);
});

test.each(['no-cache', 'max-age=5', 'min-fresh=55'])(
  'a request with %s is heard only without a ttl',
  async (value) => {
    const handler = counting({ 'Cache-Control': 'max-age=60' });
    const sites = [await startSite(handler, NO_TTL), await startSite(handler, { ttl: '1m' })];
    for (const site of sites) await site.get();
    clock.advance(10_000);
    expect(
      await Promise.all(sites.map((site) => site.see('/', { 'cache-control': value }))),
    ).toEqual(['miss: 2', 'hit: 1']);
  },
);

test('the answer to a request with no-store is not stored', async () => {
  const site = await startSite(counting({ 'Cache-Control': 'max-age=60' }), NO_TTL);
  expect([await site.see('/', { 'cache-control': 'no-store' }), await site.see()]).toEqual([
    'miss: 1',
    'miss: 2',
  ]);
});

test('stale-while-revalidate and stale-if-error work, unless revalidation is demanded', async () => {
  const staleSite = async (value, laterStatus) => {
    const handler = (req, res, render) =>
      counting({ 'Cache-Control': value }, render > 1 ? laterStatus : 200)(req, res, render);
    const site = await startSite(handler, { staleIfError: '1h' });
    await site.get();
    clock.advance(2000);
    return site;
  };
  const refreshed = await staleSite('s-maxage=1, stale-while-revalidate=60', 200);
  expect(await refreshed.see()).toBe('hit: 1');
  await until(async () => (await refreshed.see()) === 'hit: 2');
  expect(await (await staleSite('max-age=1', 500)).see()).toBe('hit: 1');
  expect(await (await staleSite('max-age=1, stale-if-error=1', 500)).see()).toBe('miss: 2');
  expect(await (await staleSite('max-age=1, must-revalidate', 500)).see()).toBe('miss: 2');
});

describe('revalidation', () => {
  async function validatingSite(cacheControl, onConfirm = () => {}) {
    const state = { version: 1 };
    const site = await startSite(async (req, res, render) => {
      const etag = `"v${state.version}"`;
      res
        .setHeader('ETag', etag)
        .setHeader('Cache-Control', cacheControl)
        .setHeader('X-Render', render);
      if (req.headers['if-none-match'] === etag) {
        await onConfirm(res, site);
        return Object.assign(res, { statusCode: 304 }).end();
      }
      addTags('rendered');
      res.setHeader('Content-Type', 'text/html').end(state.version + LONG_TEXT);
    }, NO_TTL);
    await site.get();
    clock.advance(61_000);
    return Object.assign(site, { state });
  }

  test('a 304 renews the page and its headers, and it keeps its tags', async () => {
    const site = await validatingSite('max-age=60');
    for (const outcome of ['confirmed', 'hit']) {
      const answer = await site.get();
      expect(answer).toMatchObject({ outcome, status: 200, text: `1${LONG_TEXT}` });
      expect(answer.headers).toMatchObject({
        'x-render': '2',
        'content-type': 'text/html',
        age: '0',
      });
    }
    await site.cache.invalidate({ tags: ['rendered'] });
    expect(await site.outcome()).toBe('miss');
  });

  test('a no-cache page is confirmed on each request, and comes to be compressed', async () => {
    const site = await validatingSite('no-cache');
    await until(async () => {
      const answer = await site.get('/', { 'accept-encoding': 'gzip' });
      expect(answer).toMatchObject({ outcome: 'confirmed', text: `1${LONG_TEXT}` });
      return answer.headers['content-encoding'] === 'gzip';
    });
    site.state.version = 2;
    expect(await site.see()).toBe(`miss: 2${LONG_TEXT}`);
  });

  test(`the visitor's own conditions are answered, not the cache's`, async () => {
    const site = await validatingSite('no-cache');
    expect((await site.get('/', { 'if-none-match': '"v1"' })).status).toBe(304);
    expect((await site.get('/', { 'if-none-match': '"v0"' })).status).toBe(200);
    site.state.version = 2;
    expect((await site.get('/', { 'if-none-match': '"v2"' })).status).toBe(304);
    expect(await site.see()).toBe(`confirmed: 2${LONG_TEXT}`);
  });

  test.each([
    ['sets a cookie', (res) => res.setHeader('Set-Cookie', 'id=1')],
    ['is private', (res) => res.setHeader('Cache-Control', 'private')],
    ['is overtaken by a purge', (_res, site) => site.cache.invalidate({ tags: ['rendered'] })],
  ])('a 304 that %s serves its visitor and ends the page', async (_name, onConfirm) => {
    const site = await validatingSite('max-age=60', onConfirm);
    expect(await site.see()).toBe(`confirmed: 1${LONG_TEXT}`);
    expect(site.cache.stats().entries).toBe(0);
  });
});

describe('an unsafe request', () => {
  async function outcomesAfter(rule, status, headers) {
    const site = await startSite((req, res) => {
      if (req.method === 'GET') res.setHeader('Cache-Control', 'max-age=60').end();
      else res.writeHead(status, headers).end();
    }, rule);
    const outcomes = () =>
      Promise.all(['/a/1?x=1', '/a/2', '/b'].map((path) => site.outcome(path)));
    await outcomes();
    await site.get('/a/1', { cookie: 'id=1' }, { method: 'POST' });
    return outcomes();
  }

  test('invalidates its path, Location and Content-Location', async () => {
    const headers = { Location: '2', 'Content-Location': 'https://shop.test/b' };
    expect(await outcomesAfter(NO_TTL, 303, headers)).toEqual(['miss', 'miss', 'miss']);
  });

  test('leaves the paths of other hosts', async () => {
    const headers = { Location: 'https://other.test/b', 'Content-Location': 'http://[' };
    expect(await outcomesAfter(NO_TTL, 200, headers)).toEqual(['miss', 'hit', 'hit']);
  });

  test('invalidates nothing if it fails, or under a ttl', async () => {
    expect(await outcomesAfter(NO_TTL, 403, {})).toEqual(['hit', 'hit', 'hit']);
    expect(await outcomesAfter({ ttl: '1m' }, 200, {})).toEqual(['hit', 'hit', 'hit']);
  });
});

test('a request for another protocol passes through', async () => {
  const site = await startSite(counting());
  await site.get();
  expect(await site.see('/', { connection: 'upgrade', upgrade: 'websocket' })).toBe('bypass: 2');
  expect(site.reasons()).toEqual(['upgrade']);
});
