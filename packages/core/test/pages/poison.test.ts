import { skipCache } from '@ssr-cache/core';
import { counting, gate, html, startSite, until } from './support';

test.each([200, 301, 308, 404, 410])('a ttl applies to status %i', async (status) => {
  const site = await startSite(counting({}, status));
  await site.get();
  expect(await site.get()).toMatchObject({ status, outcome: 'hit', text: '1' });
});

test.each([201, 204, 206, 302, 304, 307, 401, 403, 429, 500, 503])(
  'status %i is not stored',
  async (status) => {
    const site = await startSite(counting({}, status));
    await site.get();
    expect(await site.get()).toMatchObject({ status, outcome: 'miss' });
    expect(site.reasons()[0]).toBe(`status: ${status}`);
  },
);

test.each([
  ['private', { 'Cache-Control': 'max-age=60, PRIVATE' }],
  ['private', { 'Cache-Control': ['public', 'private="X-User"'] }],
  ['no-store', { 'Cache-Control': 'No-Store' }],
  ['no-store', { 'Surrogate-Control': 'no-store' }],
  ['no-cache', { 'Cache-Control': 'no-cache' }],
  ['vary', { Vary: ['Accept', '*'] }],
  ['set-cookie: id', { 'Set-Cookie': ['_ga=1', 'id=secret'] }],
  ['event-stream', { 'Content-Type': 'text/event-stream' }],
  ['trailers', { Trailer: 'Server-Timing' }],
  ['encoding', { 'Content-Encoding': 'unheard-of' }],
])('%s: a page with %j is not stored', async (reason, headers) => {
  const site = await startSite(counting(headers));
  expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'miss: 2']);
  expect(site.reasons()[0]).toBe(reason);
  expect(site.cache.stats().entries).toBe(0);
});

test('skipCache keeps one answer out, even after the headers have gone', async () => {
  const site = await startSite(async (_req, res, render) => {
    res.write(`${render}`);
    await Promise.resolve();
    if (render === 1) skipCache('stock service is down');
    res.end();
  });
  expect([await site.see(), await site.see(), await site.see()]).toEqual([
    'miss: 1',
    'miss: 2',
    'hit: 2',
  ]);
  expect(site.reasons()).toEqual(['skip-cache: stock service is down']);
});

test('skipCache counts straight after end, too', async () => {
  const site = await startSite((_req, res, render) => {
    res.end(`${render}`);
    skipCache('second thoughts');
  });
  expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'miss: 2']);
});

describe('an answer that is not whole', () => {
  test.each([
    [
      'is shorter than its Content-Length',
      (res) => res.writeHead(200, { 'Content-Length': 9 }).end('half'),
    ],
    ['is destroyed', (res) => res.write('half', () => res.destroy())],
    ['is destroyed and then ended', (res) => res.write('half', () => res.destroy().end())],
    [
      'is given an error status too late',
      (res) => res.write('half', () => Object.assign(res, { statusCode: 500 }).end()),
    ],
    [
      'ends with a boundary pending',
      html('<!--$?--><template id="B:0"></template>…<!--/$-->').bind(null, null),
    ],
  ])('%s', async (_name, fail) => {
    const site = await startSite((_req, res, render) =>
      render === 1 ? fail(res) : res.end('whole'),
    );
    await site.get().catch(() => {});
    expect([await site.see(), await site.see()]).toEqual(['miss: whole', 'hit: whole']);
  });

  test('is ended by an app that sees its client leave', async () => {
    const site = await startSite((_req, res, render) => {
      if (render > 1) return res.end('whole');
      res.on('close', () => res.end()).write('half');
    });
    await site
      .get('/', {}, { onResponse: (res) => res.destroy(new Error('left')) })
      .catch(() => {});
    await until(() => site.reasons().includes('aborted'));
    expect([await site.see(), await site.see()]).toEqual(['miss: whole', 'hit: whole']);
  });
});

test('an answer with all of its Content-Length is whole, though its client leaves first', async () => {
  const site = await startSite((_req, res) =>
    res.writeHead(200, { 'Content-Length': 5 }).write('whole'),
  );
  await site.get();
  expect(await site.see()).toBe('hit: whole');
});

test('a status that earlier middleware has set is neither stored nor overwritten', async () => {
  const before = (req, res) => req.headers['x-gone'] && (res.statusCode = 410);
  const site = await startSite((_req, res) => res.end(), { ttl: '1m' }, { before });
  const status = async (headers) => (await site.get('/', headers)).status;
  expect([await status({ 'x-gone': 1 }), await status({}), await status({ 'x-gone': 1 })]).toEqual([
    410, 200, 410,
  ]);
});

test('a GET with a body neither fills nor hits', async () => {
  const site = await startSite(counting());
  const withBody = () => site.see('/', { 'content-length': 3 }, { body: 'a=1' });
  expect([await withBody(), await site.see(), await withBody()]).toEqual([
    'bypass: 1',
    'miss: 2',
    'bypass: 3',
  ]);
});

test.each(['POST', 'PUT', 'DELETE', 'OPTIONS'])('%s neither fills nor hits', async (method) => {
  const site = await startSite(counting());
  const other = () => site.see('/', {}, { method });
  expect([await other(), await site.see(), await other(), await site.see()]).toEqual([
    'bypass: 1',
    'miss: 2',
    'bypass: 3',
    'hit: 2',
  ]);
});

test('a slow render does not replace the page of a later request', async () => {
  const slow = gate();
  const site = await startSite(async (_req, res, render) => {
    if (render === 1) res.setHeader('Cache-Control', 'private');
    if (render === 2) await slow.opened;
    res.end(`${render}`);
  });
  // After the first answer, requests do not wait for each other.
  await site.get();
  const second = site.see();
  await until(() => site.renders === 2);
  expect(await site.see()).toBe('miss: 3');
  slow.open();
  expect([await second, await site.see()]).toEqual(['miss: 2', 'hit: 3']);
});
