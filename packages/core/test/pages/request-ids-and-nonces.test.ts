// Pages that are stored although a value in them is made for one request.
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { html, LONG_TEXT, startSite } from './support';

const TTL = { ttl: '1m' };
const twice = async (site, ...args) => [await site.outcome(...args), await site.outcome(...args)];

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
  ['<p>In mining, set nonce = 1 and hash again</p>', 'hit'],
  ['<p title="set nonce = 1">Use &#x27;nonce-abc&#x27; in the policy</p>', 'hit'],
  ['<script>{"text":"set nonce = 1"}</script>', 'hit'],
  ['<script data-a="a > b" nonce=abc></script>', 'miss'],
  ['<script>var nonce = "r4nd0m+value"</script>', 'miss'],
  ['<meta content="script-src &#x27;nonce-abc&#x27;">', 'miss'],
])('%s is a %s the second time', async (body, outcome) => {
  expect(await twice(await startSite(html(body)))).toEqual(['miss', outcome]);
});
