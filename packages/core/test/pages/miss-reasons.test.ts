// Every miss that will repeat says why, in its event and in Cache-Status.
import { engineOf } from '@ssr-cache/core/adapter';
import { counting, html, startSite } from './support';

const TTL = { ttl: '1m' };

async function lastMiss(app, rule, headersOf = (_serial) => ({}), visits = 3) {
  const reasons = [];
  const onEvent = ({ type, reason }) => type === 'miss' && reasons.push(reason);
  const site = await startSite(app, { ...TTL, ...rule }, { onEvent });
  let answer;
  for (let serial = 0; serial < visits; serial++) answer = await site.get('/', headersOf(serial));
  return [answer.headers['cache-status'].replace('ssr-cache; fwd=uri-miss', ''), reasons.at(-1)];
}

test('a first miss has no reason', async () => {
  expect(await lastMiss(counting(), {}, undefined, 1)).toEqual(['', undefined]);
});

test('a reason in the headers is given at once', async () => {
  const app = html('page', { 'Cache-Control': 'private' });
  expect(await lastMiss(app, {}, undefined, 1)).toEqual(['; detail=private', 'private']);
});

test('a reason in the body is given from the second miss on', async () => {
  const app = html('<!--$!--><template></template>fallback<!--/$-->');
  expect(await lastMiss(app, {})).toEqual(['; detail=render-error', 'render-error']);
});

test('pages that differ under one key say so', async () => {
  const cookies = (serial) => ({ cookie: `id=${serial}` });
  const miss = await lastMiss(counting(), { key: () => 'guest' }, cookies);
  expect(miss).toEqual(['; detail=key-too-coarse', 'key-too-coarse']);
});

test('an input with many values is named', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const app = (req, res) => html(req.headers['x-device'])(req, res);
  const miss = await lastMiss(app, {}, (serial) => ({ 'x-device': `${serial}` }), 20);
  expect(miss).toEqual(['; detail=many-values', 'many-values: x-device']);
  warn.mockRestore();
});

test('the first difference under one key is quoted, and its place holds no text', async () => {
  const app = (req, res) => html(`<main><p>${req.headers.cookie.slice(3)}</p></main>`)(req, res);
  const site = await startSite(app, { ...TTL, key: () => 'guest' });
  for (const name of ['ann', 'bob', 'cy']) await site.get('/', { cookie: `id=${name}` });
  const quotes = site.events.filter(({ type }) => type === 'mismatch').map(({ reason }) => reason);
  expect(quotes).toEqual([
    expect.stringMatching(/^key-too-coarse: .*stored .*ann.* rendered .*bob/),
  ]);
  const { mismatchPlaces } = engineOf(site.cache).reporter.meter('page', '/{*path}');
  expect(mismatchPlaces).toEqual(['character 9, in the content of main > p, on /']);
});

test('an answer that cannot be stored is named as the difference, if another was stored', async () => {
  const app = (req, res) => res.writeHead(req.headers.cookie === 'id=bob' ? 403 : 200).end();
  const site = await startSite(app, { ...TTL, key: () => 'guest' });
  for (const path of ['/other', '/']) {
    if (path === '/') await site.get(path, { cookie: 'id=ann' });
    await site.get(path, { cookie: 'id=bob' });
  }
  const quotes = site.events.filter(({ type }) => type === 'mismatch').map(({ reason }) => reason);
  expect(quotes).toEqual([expect.stringMatching(/^key-too-coarse: .*status.*403/)]);
});
