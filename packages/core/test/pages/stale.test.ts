import { Readable } from 'node:stream';
import { addTags, wrapHandler } from '@ssr-cache/core';
import { ALL, counting, gate, listen, observed, startSite, stopClock, until } from './support';

let clock;
beforeEach(() => {
  clock = stopClock();
});

test('a page is fresh for its ttl, and its own max-age counts from each hit', async () => {
  const site = await startSite(counting({ 'Cache-Control': 'max-age=5' }));
  await site.get();
  clock.advance(59_999);
  const { text, headers } = await site.get();
  expect([text, headers.age, headers['cache-control']]).toEqual(['1', undefined, 'max-age=5']);
  clock.advance(1);
  expect(await site.see()).toBe('miss: 2');
});

describe('staleWhileRevalidate', () => {
  const RULE = { ttl: '1m', staleWhileRevalidate: '10m' };

  /** A site whose page is stale. `later` answers every render but the first. */
  async function staleSite(later, config?, rule = RULE) {
    const site = await startSite(
      (req, res, render) => (render === 1 ? res.end('old') : later(req, res, render)),
      rule,
      config,
    );
    await site.get();
    clock.advance(61_000);
    return site;
  }

  const isRenewed = (site) => site.cache.entries()[0].expiresAt > Date.now() + 600_000;

  test('serves the stale page while it is refreshed, once, and the refresh is not counted', async () => {
    const { open, opened } = gate();
    const site = await staleSite((_req, res) => opened.then(() => res.end('new')));
    for (let count = 0; count < 3; count++) expect(await site.see()).toBe('hit: old');
    open();
    await until(() => isRenewed(site));
    expect([await site.see(), site.renders]).toEqual(['hit: new', 2]);
    expect(site.events.map(({ type }) => type)).toEqual(['miss', 'stale', 'stale', 'stale', 'hit']);
  });

  test('ends with its window', async () => {
    const site = await staleSite(counting());
    clock.advance(599_000);
    expect(await site.see()).toBe('miss: 2');
  });

  test(`refreshes with a full GET, the visitor's headers and no ignored parameters`, async () => {
    let seen;
    const app = (req, res) => {
      seen = { method: req.method, url: req.url, ip: req.socket.remoteAddress, ...req.headers };
      req.on('end', () => res.end('new')).resume();
    };
    const site = await staleSite(app, {}, { ...RULE, trustKey: true });
    await site.get('/?gclid=ann', { 'x-a': '1', 'if-none-match': '"x"' }, { method: 'HEAD' });
    await until(async () => (await site.see()) === 'hit: new');
    expect(seen).toEqual({
      method: 'GET',
      url: '/',
      ip: '127.0.0.1',
      host: 'shop.test',
      connection: 'close',
      'x-a': '1',
    });
  });

  test('refreshes a large piped page, in a scope of its own', async () => {
    const site = await staleSite((_req, res) => {
      addTags('new');
      Readable.from(Array(20).fill('x'.repeat(50_000))).pipe(res);
    });
    await until(async () => (await site.get()).text.length === 1_000_000);
    expect([site.renders, site.cache.entries()[0].tags]).toEqual([2, ['new']]);
  });

  test.each([
    ['is private', counting({ 'Cache-Control': 'private' })],
    ['is forbidden', counting({}, 403)],
    ['redirects', counting({ Location: '/login' }, 302)],
  ])('a refresh that %s drops the page', async (_name, later) => {
    const site = await staleSite(later);
    await site.get();
    await until(() => site.cache.stats().entries === 0);
    expect(await site.see()).toBe('miss: 3');
  });

  test.each([
    ['answers 503', counting({}, 503)],
    ['is destroyed', (_req, res) => res.destroy()],
    ['rejects', () => Promise.reject(new Error('down'))],
    ['throws', () => JSON.parse('{')],
  ])('a refresh that %s leaves the page, and is tried again', async (_name, later) => {
    const site = await staleSite(later);
    await until(async () => {
      expect(await site.see()).toBe('hit: old');
      return site.renders > 2;
    });
  });

  test('a purge during the refresh wins', async () => {
    const { open, opened } = gate();
    const site = await staleSite((_req, res, render) => opened.then(() => res.end(`${render}`)));
    await site.get();
    await until(() => site.renders === 2);
    await site.cache.invalidate({ paths: ['/'] });
    open();
    expect(await site.see()).toBe('miss: 3');
  });

  test('refreshes through the handler itself when there is no server to ask', async () => {
    let renders = 0;
    const config = { pages: [{ path: ALL, ...RULE }], ...observed().options };
    const wrapped = wrapHandler((_req, res) => res.end(`${++renders}`), config);
    const site = await listen((req, res) => wrapped(Object.assign(req, { socket: {} }), res));
    await site.get();
    clock.advance(61_000);
    await until(async () => (await site.see()) === 'hit: 2');
  });
});

describe('staleIfError', () => {
  async function failingSite(fail) {
    const good = (res) => res.writeHead(200, { 'X-Good': '1' }).end('good');
    const site = await startSite(
      (req, res, render) => (render === 1 ? good(res) : fail(req, res, render)),
      { ttl: '1m', staleIfError: '10m' },
    );
    await site.get();
    clock.advance(61_000);
    return site;
  }

  test.each([
    [
      'writeHead',
      (_req, res) => res.writeHead(500, 'Broken', { 'X-Bad': '1', 'Content-Length': 3 }).end('bad'),
    ],
    [
      'statusCode',
      (_req, res) => Object.assign(res, { statusCode: 503 }).setHeader('X-Bad', '1').end('bad'),
    ],
    [
      'a pipe',
      (_req, res) => Readable.from(['b', 'ad']).pipe(Object.assign(res, { statusCode: 502 })),
    ],
    ['a throw', () => JSON.parse('{')],
    ['a rejection', () => Promise.reject(new Error('down'))],
  ])('the stale page stands in for an error by %s', async (_name, fail) => {
    const site = await failingSite(fail);
    const { status, statusMessage, text, headers } = await site.get();
    expect([status, statusMessage, text]).toEqual([200, 'OK', 'good']);
    expect(headers).toMatchObject({ 'x-good': '1', age: '61', 'cache-status': 'ssr-cache; hit' });
    expect(headers).not.toHaveProperty('x-bad');
    expect(site.events.filter(({ type }) => type !== 'error').map(({ type }) => type)).toEqual([
      'miss',
      'stale',
    ]);
    expect(await site.get('/', {}, { method: 'HEAD' })).toMatchObject({
      status: 200,
      text: '',
    });
  });

  test('it does not stand in for an app that works, or for a 403', async () => {
    expect(await (await failingSite(counting())).see()).toBe('miss: 2');
    const site = await failingSite(counting({}, 403));
    expect([(await site.get()).status, site.cache.stats().entries]).toEqual([403, 0]);
  });

  test('it ends with its window', async () => {
    const site = await failingSite(counting({}, 500));
    clock.advance(599_000);
    expect((await site.get()).status).toBe(500);
  });

  test('a page that is purged while the app fails is not served', async () => {
    const site = await failingSite(async (_req, res) => {
      await site.cache.invalidate({ paths: ['/'] });
      res.writeHead(500).end();
    });
    expect((await site.get()).status).toBe(500);
  });
});
