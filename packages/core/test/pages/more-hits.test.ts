// Pages that are stored although something in them, or in their request, is seen only once.
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { defaults } from '@ssr-cache/core';
import { counting, html, LONG_TEXT, startSite, stopClock, until } from './support';

const TTL = { ttl: '1m' };

test('`defaults` extends a list', async () => {
  const site = await startSite(html('page'), TTL, {
    ignoreQuery: [...defaults.ignoreQuery, 'ref'],
  });
  for (const query of ['', '?ref=0&msclkid=0&ttclid=0']) await site.get(`/${query}`);
  expect(await site.see('/?ref=1&msclkid=2&ttclid=3')).toBe('hit: page');
});

describe('a page that only HEAD requests reach', () => {
  const HEAD = { method: 'HEAD' };

  test('is stored by a GET in the background', async () => {
    const site = await startSite((req, res) => res.end(req.method));
    expect(await site.outcome('/', {}, HEAD)).toBe('miss');
    await until(() => site.cache.stats().entries === 1);
    expect(await site.outcome('/', {}, HEAD)).toBe('hit');
    expect([await site.see(), site.renders]).toEqual(['hit: GET', 2]);
  });

  test.each([
    ['it is private', counting({ 'Cache-Control': 'private' })],
    ['it sets a cookie', counting({ 'Set-Cookie': 'token=2' })],
  ])('is not asked for again if %s', async (_name, app) => {
    const site = await startSite(app);
    await site.get('/', {}, HEAD);
    await site.cache.close();
    expect(site.renders).toBe(1);
  });
});

describe('a request id', () => {
  const before = (req, res) =>
    res.setHeader('X-Request-Id', req.headers['x-request-id'] ?? randomUUID());
  const pageFor = (id) => `<p>${id}</p>${LONG_TEXT}`;
  const app = (req, res) => html(pageFor(res.getHeader('x-request-id')))(req, res);

  test.each(['identity', 'gzip'])('is swapped in a page sent as %s', async (coding) => {
    const site = await startSite(app, TTL, { before });
    await site.get();
    const { outcome, text, headers } = await site.get('/', { 'accept-encoding': coding });
    expect([outcome, text]).toEqual(['hit', pageFor(headers['x-request-id'])]);
  });

  test.each([
    [
      'header',
      (hash, script) => html(script, { 'Content-Security-Policy': `script-src '${hash}'` }),
    ],
    ['meta tag', (hash, script) => html(`<meta http-equiv="x" content="'${hash}'">${script}`)],
  ])('is not swapped in a script whose hash is in a %s', async (_name, answer) => {
    const site = await startSite(
      (req, res) => {
        const code = `id="${res.getHeader('x-request-id')}"`;
        const hashed = req.url === '/own' ? code : 'start()';
        const hash = `sha256-${createHash('sha256').update(hashed).digest('base64')}`;
        answer(hash, `<script>start()</script><script>${code}</script>`)(req, res);
      },
      TTL,
      { before },
    );
    for (const path of ['/own', '/other']) await site.get(path);
    expect([await site.outcome('/own'), await site.outcome('/other')]).toEqual(['miss', 'hit']);
    expect(site.reasons()).toEqual(['hashed', 'hashed']);
  });

  test('that a client chose is not cut out of a page', async () => {
    const site = await startSite(app, TTL, { before });
    await site.get('/', { 'x-request-id': 'chosen-by-the-client' });
    expect([site.reasons(), await site.outcome()]).toEqual([['request-id'], 'miss']);
  });

  test('that is no id is not put into a page by the cache', async () => {
    const site = await startSite(app, TTL, { before });
    await site.get();
    expect(await site.outcome('/', { 'x-request-id': '<script>alert(1)</script>' })).toBe('miss');
  });

  test('that the app made is not replayed', async () => {
    const site = await startSite((_req, res) => res.setHeader('X-Request-Id', randomUUID()).end());
    await site.get();
    const { outcome, headers } = await site.get();
    expect([outcome, headers['x-request-id']]).toEqual(['hit', undefined]);
  });

  test('and trace data are neither replayed nor compared', async () => {
    const traced = (req, res) => {
      const trace = randomUUID();
      const tags = `<meta name="sentry-trace" content="${trace}"/><meta content="${trace}" name="baggage"><meta name="dd-trace-id" content="${trace}">`;
      const page = `<head>${tags}</head>${res.getHeader('x-request-id')}`;
      html(page, { 'Server-Timing': `db;desc=${trace}`, traceresponse: trace })(req, res);
    };
    const site = await startSite(traced, { ...TTL, key: () => 'all' }, { before });
    expect((await site.get('/', { cookie: 'id=1' })).text).toContain('sentry-trace');
    await site.get('/', { cookie: 'id=2' });
    const { outcome, text, headers } = await site.get('/', { cookie: 'id=3' });
    expect([outcome, text, headers['server-timing'] ?? headers.traceresponse]).toEqual([
      'hit',
      `<head></head>${headers['x-request-id']}`,
      undefined,
    ]);
  });
});

describe(`the app's own nonce`, () => {
  const pageFor = (nonce) => `<script nonce="${nonce}"></script>é${LONG_TEXT}`.repeat(20);
  const app = (req, res) => {
    const nonce = randomBytes(16).toString('base64');
    html(pageFor(nonce), { 'Content-Security-Policy': `script-src 'nonce-${nonce}'` })(req, res);
  };

  test('is new on each hit, also in gzip', async () => {
    const site = await startSite(app);
    const nonces = new Set();
    for (const coding of ['identity', 'identity', 'gzip', 'br, gzip', 'gzip']) {
      const { text, headers } = await site.get('/', { 'accept-encoding': coding });
      const [, nonce] = /'nonce-(.+)'/.exec(headers['content-security-policy']);
      expect(text === pageFor(nonce)).toBe(true);
      expect(headers['content-encoding']).toBe(coding === 'identity' ? undefined : 'gzip');
      nonces.add(nonce);
    }
    expect([nonces.size, site.renders]).toEqual([5, 1]);
  });
});

test.each([
  ['repeats the request', 'id=1', 'hit'],
  ['is new', 'id=2', 'miss'],
])('an earlier Set-Cookie that %s', async (_name, cookie, outcome) => {
  const before = (_req, res) => res.setHeader('Set-Cookie', `${cookie}; Max-Age=60`);
  const site = await startSite(counting(), { ...TTL, key: () => 1 }, { before });
  await site.get('/', { cookie: 'id=1' });
  expect(await site.get('/', { cookie: 'id=1' })).toMatchObject({
    outcome,
    lines: { 'set-cookie': [`${cookie}; Max-Age=60`] },
  });
});

test('a page without a max-age says its Age', async () => {
  const clock = stopClock();
  const site = await startSite(counting({ 'Cache-Control': 'max-age=0' }));
  await site.get();
  clock.advance(9000);
  expect((await site.get()).headers.age).toBe('9');
});

describe('ignoreCacheControl', () => {
  const rule = { ...TTL, key: (_context, { req }) => req.headers.cookie, ignoreCacheControl: true };

  test('stores a private page for its user, and sends the header unchanged', async () => {
    const site = await startSite(counting({ 'Cache-Control': 'private, no-store' }), rule);
    await site.get('/', { cookie: 'id=ann' });
    expect(await site.get('/', { cookie: 'id=ann' })).toMatchObject({
      outcome: 'hit',
      headers: { 'cache-control': 'private, no-store' },
    });
    expect(await site.see('/', { cookie: 'id=bob' })).toBe('miss: 2');
  });

  test.each(['ttl', 'key'])('needs `%s`', async (field) => {
    const start = startSite(counting(), { ...rule, [field]: undefined });
    await expect(start).rejects.toThrow('ignoreCacheControl');
  });
});

describe('in development', () => {
  async function start(config) {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    jest.replaceProperty(process, 'env', { ...process.env, NODE_ENV: 'development' });
    globalThis[Symbol.for('ssr-cache.warned')]?.clear();
    await startSite(counting(), TTL, { enabled: undefined, ...config });
    const site = await startSite(counting(), TTL, { enabled: undefined, ...config });
    return { answers: [await site.see(), await site.see()], warnings: warn.mock.calls, site };
  }
  afterEach(() => jest.restoreAllMocks());

  test('page rules are off, and one line says so', async () => {
    const { answers, warnings, site } = await start({});
    expect([answers, site.reasons()]).toEqual([
      ['bypass: 1', 'bypass: 2'],
      ['dev', 'dev'],
    ]);
    expect(warnings).toEqual([[expect.stringMatching(/page rules are off.*enabled: true/)]]);
  });

  test('`enabled: true` turns them on', async () => {
    expect(await start({ enabled: true })).toMatchObject({
      answers: ['miss: 1', 'hit: 1'],
      warnings: [],
    });
  });
});
