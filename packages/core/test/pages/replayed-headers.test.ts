// A hit repeats what the app did to a response, and nothing that was done for one visitor.
import { gzipSync } from 'node:zlib';
import { wrapHandler } from '@ssr-cache/core';
import { ALL, counting, html, listen, LONG_TEXT, observed, startSite, stopClock } from './support';

const as = (user) => ({ 'x-user': user });

/** Earlier middleware that does `work` from inside a method of the response. */
const inside = (method, work) => ({
  ignoreHeaders: ['x-user'],
  before(req, res) {
    const original = res[method];
    res[method] = (...args) => {
      if (!res.headersSent) work(req.headers['x-user'], res);
      return original.apply(res, args);
    };
  },
});

test('a line that is appended to one hit is not in the next', async () => {
  const append = inside('end', (user, res) => res.appendHeader('Link', user));
  const site = await startSite(
    (_req, res) => res.setHeader('Link', ['a', 'b']).end(),
    undefined,
    append,
  );
  await site.get('/', as('ann'));
  for (const user of ['bob', 'cy']) {
    expect(await site.get('/', as(user))).toMatchObject({
      outcome: 'hit',
      lines: { link: ['a', 'b', user] },
    });
  }
});

describe.each(['write', 'end'])('what earlier middleware does inside `%s`', (method) => {
  const page = (_req, res) => {
    if (method === 'write') res.write('hats');
    res.end();
  };
  const startWith = (work) =>
    startSite(
      page,
      undefined,
      inside(method, (user, res) => user && work(res)),
    );

  test('is not stored', async () => {
    const site = await startWith((res) => res.setHeader('X-Token', 'secret'));
    expect((await site.get('/', as('ann'))).headers['x-token']).toBe('secret');
    const { outcome, headers } = await site.get();
    expect([outcome, headers['x-token']]).toEqual(['hit', undefined]);
  });

  test.each([
    ['private', (res) => res.setHeader('Cache-Control', 'private')],
    ['status: 404', (res) => (res.statusCode = 404)],
  ])('can forbid storing: %s', async (reason, work) => {
    const site = await startWith(work);
    await site.get('/', as('ann'));
    expect([await site.outcome(), site.reasons()]).toEqual(['miss', [reason]]);
  });
});

test.each([
  ['sets for itself is stored', (res) => res.setHeader('X-For', 'ann'), 'ann'],
  ['copies is not', (res) => res.setHeader('X-For', res.getHeader('x-for')), 'bob'],
  ['copies with the rest is not', (res) => res.writeHead(200, res.getHeaders()), 'bob'],
])('an earlier value that the app %s', async (_name, set, expected) => {
  const before = (req, res) => res.setHeader('X-For', req.headers['x-user']);
  const rule = { ttl: '1m', trustKey: true };
  const site = await startSite((_req, res) => set(res).end(), rule, { before });
  await site.get('/', as('ann'));
  expect(await site.get('/', as('bob'))).toMatchObject({
    outcome: 'hit',
    headers: { 'x-for': expected },
  });
});

describe('a page that the app compressed', () => {
  const zipped = (headers) => html(gzipSync(LONG_TEXT), { 'Content-Encoding': 'gzip', ...headers });

  test('has a weak ETag once it is decoded, which the strong one still matches', async () => {
    const site = await startSite(zipped({ ETag: '"z"' }));
    await site.get();
    expect(await site.get()).toMatchObject({
      outcome: 'hit',
      text: LONG_TEXT,
      headers: { etag: 'W/"z"' },
    });
    expect((await site.get('/', { 'if-none-match': '"z"' })).status).toBe(304);
  });

  test('is not stored with a digest of those bytes', async () => {
    const site = await startSite(zipped({ 'Content-Digest': 'sha-256=:AAAA:' }));
    await site.get();
    expect([site.reasons(), await site.outcome()]).toEqual([['encoding'], 'miss']);
  });
});

test('a page with trailers that it did not announce is not stored', async () => {
  const site = await startSite((_req, res) => {
    res.write('hats');
    res.addTrailers({ 'Server-Timing': 'db' });
    res.end();
  });
  await site.get();
  expect([site.reasons(), await site.outcome()]).toEqual([['trailers'], 'miss']);
});

test('a server that rejects needless bodies is sent none', async () => {
  const clock = stopClock();
  const app = (req, res) =>
    req.method === 'HEAD' ? res.writeHead(500).end() : counting({ ETag: '"a"' })(req, res, 1);
  const pages = [{ path: ALL, ttl: '1s', staleIfError: '1h' }];
  const handler = wrapHandler(app, { pages, ...observed().options });
  const site = await listen(handler, { rejectNonStandardBodyWrites: true });
  const head = () => site.get('/', {}, { method: 'HEAD' });
  const conditional = () => site.get('/', { 'if-none-match': '"a"' });

  expect(await conditional()).toMatchObject({ outcome: 'miss', status: 200 });
  expect(await conditional()).toMatchObject({ outcome: 'hit', status: 304 });
  expect(await head()).toMatchObject({ outcome: 'hit', status: 200 });
  clock.advance(2000);
  expect(await head()).toMatchObject({ outcome: 'hit', status: 200 });
});

describe('later middleware with a hook on `writeHead`', () => {
  const hooked = (work) => (req, res) => {
    const { writeHead } = res;
    res.writeHead = (...args) => {
      work(req, res);
      return writeHead.apply(res, args);
    };
    res.end('page');
  };

  test('has its headers stored, and its reads noted', async () => {
    const site = await startSite(
      hooked((req, res) => res.setHeader('X-From', req.headers.referer)),
    );
    const seen = [];
    for (const referer of ['/a', '/b', '/a']) {
      const { outcome, headers } = await site.get('/', { referer });
      seen.push(`${outcome} ${headers['x-from']}`);
    }
    expect(seen).toEqual(['miss /a', 'miss /b', 'hit /a']);
  });

  test('keeps the page from being stored with a cookie', async () => {
    const site = await startSite(hooked((_req, res) => res.setHeader('Set-Cookie', '_ga=1')));
    expect([await site.outcome(), await site.outcome()]).toEqual(['miss', 'miss']);
  });
});

test.each([
  ['a string', (res) => res.end('moved')],
  ['a Buffer', (res) => res.end(Buffer.from('moved'))],
  ['chunks', (res) => res.write('mo') && res.end('ved')],
  ['a string of a stated length', (res) => res.setHeader('Content-Length', 5).end('moved')],
])('headers that are not ASCII keep their bytes with %s for a body', async (_title, send) => {
  const before = (_req, res) => res.setHeader('X-Earlier', 'naïve');
  const app = (_req, res) => send(res.setHeader('Location', '/café'));
  const plain = await listen((req, res) => app(req, before(req, res)));
  const { location, 'x-earlier': earlier } = (await plain.get()).headers;
  const site = await startSite(app, undefined, { before });
  for (const outcome of ['miss', 'hit']) {
    expect(await site.get()).toMatchObject({
      outcome,
      text: 'moved',
      headers: { location, 'x-earlier': earlier },
    });
  }
});
