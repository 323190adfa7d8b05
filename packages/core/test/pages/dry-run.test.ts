// In a dry run each visitor gets the real render, and the cache says what it would have done.
import { randomBytes } from 'node:crypto';
import { cachedData, getCache, skipCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { crowd, escape, startClub } from './members';
import { counting, gate, html, startSite, stopClock, until } from './support';

const TTL = { ttl: '1m' };
const FOR_ALL = { ...TTL, key: () => 'all', trustKey: true };
const WOULD_HIT = 'bypass dry-run';

async function dryRun(handler, rule = TTL, config = {}) {
  return watched(await startSite(handler, rule, { dryRun: true, ...config }));
}

function watched(site) {
  const meter = engineOf(site.cache).reporter.meter('page', '/{*path}');
  const take = () =>
    site.events.splice(0).map(({ type, reason = '' }) => `${type} ${reason}`.trim());
  return Object.assign(site, { meter, take });
}

test('what would have been a hit is rendered, and is a bypass', async () => {
  const site = await dryRun(html('Hats'));
  expect(await site.see()).toBe('miss: Hats');
  const { headers, text } = await site.get();
  expect([text, headers['cache-status']]).toEqual([
    'Hats',
    'ssr-cache; fwd=bypass; detail=dry-run',
  ]);
  expect([site.renders, site.take()]).toEqual([2, ['miss', WOULD_HIT]]);
  expect(site.meter.forecast).toMatchObject({ agreed: 1, differed: 0 });
});

test('a page that has changed is quoted once, and the next render agrees', async () => {
  let price = 10;
  const site = await dryRun((req, res) => html(`<main><p>${price} euros</p></main>`)(req, res));
  await site.get();
  price = 12;
  expect([await site.see(), await site.see()]).toEqual(
    Array(2).fill('bypass: <main><p>12 euros</p></main>'),
  );
  const quote = expect.stringMatching(/^mismatch .*stored .*10 euros.* rendered .*12 euros/);
  expect(site.take()).toEqual(['miss', quote, WOULD_HIT, WOULD_HIT]);
  expect(site.meter.mismatchPlaces).toEqual(['character 10, in the content of main > p, on /']);
  expect(site.meter.forecast).toMatchObject({ agreed: 0, differed: 2, settled: 1, unsettled: 0 });
});

test('a page that always differs says so, and still ends with its first lifetime', async () => {
  const clock = stopClock();
  const site = await dryRun(counting());
  const seen = [];
  for (let visit = 0; visit < 4; visit++, clock.advance(25_000)) seen.push(await site.see());
  expect(seen).toEqual(['miss: 1', 'bypass: 2', 'bypass: 3', 'miss: 4']);
  expect(site.meter.forecast).toMatchObject({ differed: 2, settled: 0, unsettled: 1 });
});

test.each([
  ['the status', (res) => res.writeHead(403).end('Hats'), 403],
  ['the x-plan header', (res) => res.writeHead(200, { 'X-Plan': 'gold' }).end('Hats'), 200],
  ['a cookie that the app set', (res) => res.setHeader('Set-Cookie', 'id=secret').end('Hats'), 200],
  [
    'a write that the app made',
    (res) => (void getCache().invalidate({ tags: ['x'] }), res.end('Hats')),
    200,
  ],
  ['character 0, at the top level', (res) => (skipCache('own'), res.end('Own')), 200],
])(
  'a visitor who would have got something else is a mismatch at %s',
  async (place, other, status) => {
    const site = await dryRun(
      (req, res) => (req.headers['x-other'] ? other(res) : res.end('Hats')),
      FOR_ALL,
    );
    await site.get();
    expect((await site.get('/', { 'x-other': '1' })).status).toBe(status);
    expect(site.meter.mismatchPlaces).toEqual([`${place}, on /`]);
    expect(JSON.stringify(site.events)).not.toContain('secret');
  },
);

test.each([
  ['is refused', (res) => res.writeHead(403).end()],
  ['has a page of her own', (res) => res.end('Admin')],
])('a visitor who %s is no change of content, however often she comes', async (_name, other) => {
  const app = (req, res) => (/eve/.test(req.headers.cookie) ? other(res) : res.end('Hats'));
  const site = await dryRun(app, FOR_ALL);
  for (const name of ['ann', 'eve', 'eve', 'bob', 'bob', 'eve-2', 'eve', 'ann']) {
    await site.get('/', { cookie: `id=${name}` });
  }
  expect(site.meter.forecast).toMatchObject({ agreed: 3, differed: 4, settled: 0 });
  expect(site.meter.forecast.unsettled).toBeGreaterThan(0);
});

test('a HEAD that misses leads to no GET', async () => {
  const site = await dryRun(counting());
  await site.get('/', {}, { method: 'HEAD' });
  await site.cache.close();
  expect(site.renders).toBe(1);
});

test.each([
  ['boundary', '<!--$?--><template id="B:0"></template><!--/$--><script>$RC("B:0","S:0")</script>'],
  ['piece', '<template id="P:1"></template><script>$RS("S:1","P:1")</script>'],
])('a late %s is no difference, and the next render is compared', async (_name, late) => {
  const site = await dryRun((req, res, render) => html(render === 1 ? late : 'Hats')(req, res));
  for (let visit = 0; visit < 3; visit++) await site.get();
  expect(site.take()).toEqual(['miss', WOULD_HIT, WOULD_HIT]);
  expect(site.meter.forecast).toMatchObject({ agreed: 1, differed: 0 });
});

test('a nonce is no difference', async () => {
  const before = (req, res) => {
    req.nonce = randomBytes(16).toString('hex');
    res.setHeader('Content-Security-Policy', `script-src 'nonce-${req.nonce}'`);
  };
  const app = (req, res) => html(`<script nonce="${req.nonce}"></script>`)(req, res);
  const site = await dryRun(app, TTL, { before });
  expect((await site.get()).text).not.toBe((await site.get()).text);
  expect(site.meter.forecast).toMatchObject({ agreed: 1, differed: 0 });
});

test('a stale page is renewed by the visitor’s own render, and stands in for no error', async () => {
  const clock = stopClock();
  let status = 200;
  const rule = { ...TTL, staleWhileRevalidate: '1m', staleIfError: '1h' };
  const site = await dryRun((_req, res) => res.writeHead(status).end('Hats'), rule);
  await site.get();
  for (let renewal = 0; renewal < 2; renewal++) {
    clock.advance(90_000);
    await site.get();
  }
  expect([site.renders, site.take()]).toEqual([3, ['miss', WOULD_HIT, WOULD_HIT]]);
  clock.advance(600_000);
  status = 503;
  expect((await site.get()).status).toBe(503);
});

test('the app is never asked to confirm a stale page', async () => {
  const clock = stopClock();
  const app = (req, res, render) =>
    req.headers['if-none-match']
      ? res.writeHead(304).end()
      : res.writeHead(200, { ETag: '"1"', 'Cache-Control': 's-maxage=1' }).end(`${render}`);
  const site = await dryRun(app, {});
  await site.get();
  clock.advance(5000);
  expect(await site.see()).toBe('miss: 2');
});

test('nobody waits for another’s render, yet they count as the hits that they would be', async () => {
  const { open, opened } = gate();
  const site = await dryRun((req, res) => opened.then(() => html('Hats')(req, res)));
  const answers = Promise.all([site.get(), site.get(), site.get()]);
  await until(() => site.renders === 3);
  open();
  expect((await answers).map(({ text }) => text)).toEqual(Array(3).fill('Hats'));
  expect(site.take()).toEqual(['miss', WOULD_HIT, WOULD_HIT]);
});

test('a HEAD counts, and is not compared', async () => {
  const site = await dryRun((req, res) => res.end(req.method === 'GET' ? 'Hats' : ''));
  await site.get();
  await site.get('/', {}, { method: 'HEAD' });
  expect([site.renders, site.take()]).toEqual([2, ['miss', WOULD_HIT]]);
});

test('a write sets no cookie, yet its author is forecast to skip the cache', async () => {
  const session = `session=${'a'.repeat(32)}`;
  const app = (req, res) =>
    req.method === 'POST'
      ? res.writeHead(303, { Location: '/', 'Set-Cookie': session }).end()
      : res.end('Hats');
  const site = await dryRun(app, FOR_ALL);
  await site.get();
  const { lines } = await site.get('/login', { cookie: 'theme=dark' }, { method: 'POST' });
  expect(lines['set-cookie']).toEqual([session]);
  site.take();
  await site.get('/', { cookie: `theme=dark; ${session}` });
  await site.get('/', { cookie: 'theme=dark' });
  expect(site.take()).toEqual(['bypass own-write: POST /login', WOULD_HIT]);
});

test('the data of a would-be hit loads, and is not counted', async () => {
  const load = jest.fn(async () => 'Hats');
  const getTitle = cachedData(load, { name: 'title', ttl: '1h' });
  const site = await dryRun(async (_req, res) => res.end(await getTitle()));
  for (const path of ['/a', '/a', '/b']) await site.get(path);
  expect(load).toHaveBeenCalledTimes(3);
  const ofData = site.events.filter(({ layer }) => layer === 'data');
  expect(ofData.map(({ type }) => type)).toEqual(['miss', 'bypass']);
});

test('members are forecast to share the page that they would, and its change is no fault of theirs', async () => {
  let price = 10;
  const render = ({ name }) => `<p>Hello, ${escape(name)}</p><p>${price} euros</p>`;
  const members = crowd();
  const visits = [...members, ...members];
  const real = await (await startClub(render)).visitAll(visits);
  const club = watched(await startClub(render, {}, { dryRun: true }));
  const forecast = await club.visitAll(visits);
  expect(forecast).toEqual(real.map((outcome) => (outcome === 'hit' ? 'dry-run' : outcome)));
  expect([forecast.at(-1), club.mismatches()]).toEqual(['dry-run', []]);
  price = 12;
  expect(await club.visitAll(members.slice(-3))).toEqual(Array(3).fill('dry-run'));
  expect(club.meter.forecast).toMatchObject({ differed: 3, settled: 1 });
});

test('the option must be a boolean', async () => {
  await expect(dryRun(counting(), TTL, { dryRun: 'yes' })).rejects.toThrow(/dryRun.*true or false/);
});
