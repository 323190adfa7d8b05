import { counting, html, LONG_TEXT, startSite } from './support';

const MODIFIED = 'Wed, 01 Jan 2025 00:00:00 GMT';

test('HEAD is answered from a stored GET', async () => {
  const site = await startSite(html(LONG_TEXT));
  await site.get();
  for (const headers of [{}, { 'accept-encoding': 'gzip' }]) {
    const get = await site.get('/', headers);
    const head = await site.get('/', headers, { method: 'HEAD' });
    expect([head.outcome, head.text]).toEqual(['hit', '']);
    expect(head.headers).toMatchObject({
      'content-length': `${get.raw.length}`,
      etag: get.headers.etag,
    });
  }
});

test('a page without an ETag gets one that follows its content', async () => {
  const site = await startSite(
    counting({ 'Cache-Control': 'max-age=5', 'Content-Type': 'text/html' }),
  );
  await site.get();
  const { etag } = (await site.get()).headers;
  const { status, text, headers } = await site.get('/', { 'if-none-match': `"other", ${etag}` });
  expect([status, text]).toEqual([304, '']);
  expect(headers).toMatchObject({
    etag,
    'cache-control': 'max-age=5',
    'cache-status': 'ssr-cache; hit',
  });
  expect(headers).not.toHaveProperty('content-type');
  await site.cache.clear();
  await site.get();
  expect(await site.see('/', { 'if-none-match': etag })).toBe('hit: 2');
});

test.each([
  [{ 'if-none-match': '"v1"' }, 304],
  [{ 'if-none-match': 'W/"v1"' }, 304],
  [{ 'if-none-match': '"v0"' }, 200],
  [{ 'if-modified-since': MODIFIED }, 304],
  [{ 'if-modified-since': 'Tue, 31 Dec 2024 00:00:00 GMT' }, 200],
  [{ 'if-none-match': '"v0"', 'if-modified-since': MODIFIED }, 200],
])('%j gives %i on the miss that fills, and on a hit', async (conditions, status) => {
  const site = await startSite((req, res) => {
    const seen = [req.rawHeaders, Object.keys(req.headers), Object.keys(req.headersDistinct)];
    res
      .writeHead(200, { ETag: '"v1"', 'Last-Modified': MODIFIED })
      .end(/if-/i.test(seen) ? 'conditional' : 'page');
  });
  const text = status === 200 ? 'page' : '';
  expect(await site.get('/', conditions)).toMatchObject({ outcome: 'miss', status, text });
  expect(await site.get('/', conditions)).toMatchObject({ outcome: 'hit', status, text });
  expect(await site.see()).toBe('hit: page');
});

test('a stored 404 is never a 304', async () => {
  const site = await startSite(counting({ ETag: '"v1"' }, 404));
  for (const outcome of ['miss', 'hit']) {
    expect(await site.get('/', { 'if-none-match': '"v1"' })).toMatchObject({
      outcome,
      status: 404,
    });
  }
});

test.each([{ range: 'bytes=0-9' }, { 'if-match': '"v1"' }, { 'if-unmodified-since': MODIFIED }])(
  `%j is the app's to answer`,
  async (headers) => {
    const site = await startSite(counting());
    await site.get();
    expect(await site.see('/', headers)).toBe('bypass: 2');
  },
);

test('Cache-Status follows that of a cache behind ours', async () => {
  const site = await startSite(counting({ 'cache-status': 'origin; hit' }));
  expect((await site.get()).headers['cache-status']).toBe('origin; hit, ssr-cache; fwd=uri-miss');
  expect((await site.get()).headers['cache-status']).toBe('origin; hit, ssr-cache; hit');
});
