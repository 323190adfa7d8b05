import { randomBytes } from 'node:crypto';
import zlib from 'node:zlib';
import { html, LONG_TEXT, startSite } from './support';

const accepting = (codings) => (codings === undefined ? {} : { 'accept-encoding': codings });

test.each([
  ['gzip', 'gzip'],
  ['GZIP', 'gzip'],
  ['gzip, deflate, br, zstd', 'br'],
  ['br;q=0.5, gzip', 'gzip'],
  ['*', 'br'],
  ['*, br;q=0', 'gzip'],
  ['gzip;q=0', undefined],
  ['gzip;q=0.5, identity', undefined],
  ['deflate', undefined],
  ['', undefined],
  [undefined, undefined],
])('Accept-Encoding %j gets %s', async (codings, expected) => {
  const site = await startSite(html(LONG_TEXT));
  await site.get();
  const { outcome, text, raw, headers } = await site.get('/', accepting(codings));
  expect([outcome, text, headers['content-encoding']]).toEqual(['hit', LONG_TEXT, expected]);
  expect(headers).toMatchObject({ vary: 'Accept-Encoding', 'content-length': `${raw.length}` });
});

test('each copy is made once and counts toward the budget', async () => {
  const site = await startSite(html(LONG_TEXT));
  await site.get();
  const plainBytes = site.cache.stats().bytes;
  const rush = () => Promise.all(Array.from({ length: 10 }, () => site.get('/', accepting('br'))));
  const [{ raw }] = await rush();
  await rush();
  const added = site.cache.stats().bytes - plainBytes;
  expect(added).toBeGreaterThan(raw.length);
  expect(added).toBeLessThan(2 * raw.length + 400);
});

test('a page that fits the budget only without its copy stays, and is served plain', async () => {
  const body = randomBytes(30_000).toString('base64');
  const site = await startSite(html(body), { ttl: '1m' }, { maxBytes: 50_000 });
  await site.get();
  for (let count = 0; count < 2; count++)
    expect(await site.see('/', accepting('gzip'))).toBe(`hit: ${body}`);
});

test.each([
  ['is small', html('<p>Hi</p>')],
  ['is an image', html(LONG_TEXT, { 'Content-Type': 'image/png' })],
  ['says no-transform', html(LONG_TEXT, { 'Cache-Control': 'no-transform' })],
  ['has a digest', html(LONG_TEXT, { 'Content-Digest': 'sha-256=:AA==:' })],
])('a page that %s is not compressed', async (_name, handler) => {
  const site = await startSite(handler);
  await site.get();
  const { outcome, headers } = await site.get('/', accepting('gzip, br'));
  expect([outcome, headers['content-encoding'], headers.vary]).toEqual([
    'hit',
    undefined,
    undefined,
  ]);
});

test.each([
  ['gzip', zlib.gzipSync],
  ['br', zlib.brotliCompressSync],
  ['deflate', zlib.deflateSync],
])('what the app compressed with %s is one page for all clients', async (coding, encode) => {
  const site = await startSite(
    html(encode(LONG_TEXT), { 'Content-Encoding': coding, Vary: 'Accept-Encoding' }),
  );
  await site.get('/', accepting(coding));
  expect((await site.get()).raw.toString()).toBe(LONG_TEXT);
  expect(await site.see('/', accepting('gzip'))).toBe(`hit: ${LONG_TEXT}`);
  expect(site.renders).toBe(1);
});

test('a compressed copy does not claim the strong ETag of the plain bytes', async () => {
  const site = await startSite(html(LONG_TEXT, { ETag: '"v1"' }));
  await site.get();
  expect((await site.get()).headers.etag).toBe('"v1"');
  expect((await site.get('/', accepting('gzip'))).headers.etag).toBe('W/"v1"');
  expect((await site.get('/', { ...accepting('gzip'), 'if-none-match': 'W/"v1"' })).status).toBe(
    304,
  );
});
