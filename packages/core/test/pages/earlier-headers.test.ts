import { randomBytes } from 'node:crypto';
import { counting, html, LONG_TEXT, startSite } from './support';

const TTL = { ttl: '1m' };
/** These steer the earlier middleware, which would otherwise make them inputs. */
const ignoreHeaders = ['x-id', 'x-new', 'x-nonces'];

describe('headers of earlier middleware', () => {
  const before = (req, res) => {
    const id = req.headers['x-id'];
    res
      .setHeader('X-Request-Id', id)
      .setHeader('Link', `</${id}>`)
      .setHeader('X-Frame-Options', 'DENY');
  };
  async function hitOf(handler) {
    const site = await startSite(handler, TTL, { before, ignoreHeaders });
    await site.get('/', { 'x-id': 'ann' });
    const hit = await site.get('/', { 'x-id': 'bob' });
    expect(hit.outcome).toBe('hit');
    expect(JSON.stringify(hit.headers)).not.toContain('ann');
    return hit.headers;
  }

  test('belong to the current request, even if the app sets them again', async () => {
    const headers = await hitOf((_req, res) => res.writeHead(200, res.getHeaders()).end());
    expect(headers['x-request-id']).toBe('bob');
  });

  test.each([
    ['a line', (res) => res.appendHeader('Link', '</app>')],
    ['text', (res) => res.setHeader('Link', `${res.getHeader('Link')}, </app>`)],
  ])('get %s that the app added', async (_name, add) => {
    expect((await hitOf((_req, res) => add(res).end())).link).toBe('</bob>, </app>');
  });

  test('are replaced and removed as the app did', async () => {
    const headers = await hitOf((_req, res) => {
      res.removeHeader('X-Frame-Options');
      res.setHeader('Link', '</app>').end();
    });
    expect([headers['x-frame-options'], headers.link]).toEqual([undefined, '</app>']);
  });

  test('can forbid storing', async () => {
    const site = await startSite(counting(), TTL, {
      before: (_req, res) => res.setHeader('Cache-Control', 'private'),
    });
    expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'miss: 2']);
  });

  test('have their Vary merged, and it selects the page', async () => {
    const vary = (req, res) =>
      res.setHeader('Vary', req.headers['x-new'] ? 'Origin, X-New' : 'Origin');
    const site = await startSite(
      (_req, res, render) => res.appendHeader('Vary', 'Accept').end(`${render}`),
      TTL,
      { before: vary, ignoreHeaders },
    );
    await site.get('/', { origin: 'a' });
    expect(await site.see('/', { origin: 'b' })).toBe('miss: 2');
    const hit = await site.get('/', { origin: 'a', 'x-new': '1' });
    expect([hit.text, hit.headers.vary]).toEqual(['1', 'Origin, X-New, Accept']);
  });
});

describe('an ignored cookie that is set', () => {
  let serial = 1000;
  const before = (req, res) => res.setHeader('Set-Cookie', `_ga=${(req.id = ++serial)}; Path=/`);

  test('before the cache lets the page be stored, and is each request’s own', async () => {
    const site = await startSite(counting(), undefined, { before });
    await site.get();
    const hit = await site.get();
    expect([hit.outcome, hit.headers['set-cookie']]).toEqual(['hit', [`_ga=${serial}; Path=/`]]);
  });

  test.each([
    ['behind the cache', counting({ 'Set-Cookie': '_ga=ann' }), {}],
    ['before the cache, and shown in the page', (req, res) => res.end(`id ${req.id}`), { before }],
  ])('%s does not', async (_name, app, config) => {
    const site = await startSite(app, undefined, config);
    expect([await site.outcome(), await site.outcome()]).toEqual(['miss', 'miss']);
    expect(site.reasons()).toEqual(['set-cookie: _ga', 'set-cookie: _ga']);
  });
});

describe('CSP nonces', () => {
  const before = (req, res) => {
    res.nonces = req.headers['x-nonces']?.split(' ') ?? [];
    const sources = res.nonces.map((nonce) => `'nonce-${nonce}'`);
    res.setHeader('Content-Security-Policy', `script-src 'self' ${sources.join(' ')}`);
  };
  const newNonce = () => `+/${randomBytes(16).toString('base64')}`;
  const pageFor = (nonces) =>
    `é${nonces.map((nonce) => `<script nonce="${nonce}">go("${nonce}")</script>`).join('€')}${LONG_TEXT}`;
  const handler = (req, res) =>
    html(pageFor(res.nonces), { ETag: '"1"', Link: `</a.js>; nonce=${res.nonces[0]}` })(req, res);

  test('are swapped in the body and headers of each hit, which is never a 304', async () => {
    const site = await startSite(handler, TTL, { before, ignoreHeaders });
    for (const outcome of ['miss', 'hit', 'hit']) {
      const nonces = [newNonce(), newNonce().repeat(site.arrivals + 1)];
      const request = {
        'x-nonces': nonces.join(' '),
        'accept-encoding': 'gzip',
        'if-none-match': '*',
      };
      const answer = await site.get('/', request);
      expect([answer.outcome, answer.status, answer.text]).toEqual([outcome, 200, pageFor(nonces)]);
      expect(answer.headers.link).toBe(`</a.js>; nonce=${nonces[0]}`);
      expect(answer.headers['content-security-policy']).toContain(nonces[0]);
    }
  });

  test('a page made with a nonce is not for a request without one, nor the reverse', async () => {
    const site = await startSite(handler, TTL, { before, ignoreHeaders });
    await site.get('/a', { 'x-nonces': newNonce() });
    expect(await site.see('/a')).toBe(`miss: ${pageFor([])}`);
    await site.get('/b');
    expect(await site.outcome('/b', { 'x-nonces': newNonce() })).toBe('miss');
  });

  test('pages that differ only by their nonce are the same page to an untrusted key', async () => {
    const site = await startSite(handler, { ...TTL, key: () => 1 }, { before, ignoreHeaders });
    const visit = (id) => site.outcome('/', { 'x-nonces': newNonce(), cookie: `id=${id}` });
    expect([await visit(1), await visit(2), await visit(3)]).toEqual(['miss', 'miss', 'hit']);
  });

  test('a short nonce is swapped only if it is nowhere else in the page', async () => {
    const site = await startSite(
      (req, res) => html(`<script nonce="${res.nonces}"></script>${req.url}`)(req, res),
      TTL,
      { before, ignoreHeaders },
    );
    for (const path of ['/plain', '/n1']) await site.get(path, { 'x-nonces': 'n1' });
    expect(await site.see('/plain', { 'x-nonces': 'n2' })).toBe(
      'hit: <script nonce="n2"></script>/plain',
    );
    expect(await site.see('/n1', { 'x-nonces': 'n2' })).toBe(
      'miss: <script nonce="n2"></script>/n1',
    );
  });

  test('a page that also holds its nonce in an escaped form is not stored', async () => {
    const app = (req, res) =>
      html(pageFor(res.nonces) + encodeURIComponent(res.nonces[0]))(req, res);
    const site = await startSite(app, TTL, { before, ignoreHeaders });
    await site.get('/', { 'x-nonces': 'R4nd0mByte5/Fr0mTheServer==' });
    expect([site.reasons(), site.cache.stats().entries]).toEqual([['nonce'], 0]);
  });

  test('a nonce that CSP does not allow is never written into a page', async () => {
    const site = await startSite(handler, TTL, { before, ignoreHeaders });
    await site.get('/', { 'x-nonces': newNonce() });
    expect(await site.outcome('/', { 'x-nonces': '"><b>' })).toBe('bypass');
  });

  test.each([
    ['a header of the app', html('a', { 'Content-Security-Policy': `script-src 'nonce-abc'` })],
    [
      'a report-only header',
      html('a', { 'Content-Security-Policy-Report-Only': `style-src 'nonce-abc'` }),
    ],
    ['an attribute', html('<script nonce="abc"></script>')],
    ['a meta tag', html('<meta content="script-src &#x27;nonce-abc&#x27;">')],
    [
      'an escaped form',
      (req, res) => html(`<script nonce="${res.nonces[0].replaceAll('=', '&#x3D;')}">`)(req, res),
    ],
  ])('a page with another nonce, in %s, is not stored', async (_name, app) => {
    const site = await startSite(app, TTL, { before, ignoreHeaders });
    await site.get('/', { 'x-nonces': newNonce() });
    expect([site.reasons(), site.cache.stats().entries]).toEqual([['nonce'], 0]);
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
