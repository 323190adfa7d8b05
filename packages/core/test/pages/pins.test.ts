// An ignored value that the app may have read unseen is left out of the key once renders have agreed.
import { createHash } from 'node:crypto';
import { mapStore } from '../stores/support';
import { html, startSite, until } from './support';

const TTL = { ttl: '1m' };
const showing = (read) => (req, res) => res.end(`${read(req)}`);
const hashOf = (text) => createHash('sha1').update(`${text}`).digest('hex');

/** Gives the outcomes, having checked each body against what `read` makes of its request. */
async function visit(read, requests, rule = TTL, config = {}) {
  const site = await startSite(showing(read), rule, config);
  const outcomes = [];
  for (const request of requests) {
    const [url, headers = {}] = typeof request === 'string' ? [request] : ['/', request];
    const req = { url, headers };
    config.before?.(req);
    const { text, outcome } = await site.get(url, headers);
    expect(text).toBe(`${read(req)}`);
    outcomes.push(outcome);
  }
  return Object.assign(outcomes.join(' '), { reasons: site.reasons() });
}
const outcomesOf = async (...args) => `${await visit(...args)}`;

describe('a parameter', () => {
  test('is ignored once a render with it has agreed, and the miss says why', async () => {
    const seen = await visit(() => 'page', ['/', '/?gclid=1', '/?gclid=2', '/?fbclid=1', '/']);
    expect(`${seen}`).toBe('miss miss hit miss hit');
    expect(seen.reasons).toEqual([
      'ignored-query: the parameter gclid',
      'ignored-query: the parameter fbclid',
    ]);
  });

  test('needs no visit to the plain URL', async () => {
    const urls = ['/?gclid=1', '/?gclid=1', '/?gclid=2', '/?gclid=3'];
    expect(await outcomesOf(() => 'page', urls)).toBe('miss hit miss hit');
  });

  test('that is a word needs a render of its own', async () => {
    const urls = ['/', '/?utm_source=mail', '/?utm_source=ads', '/?utm_source=mail'];
    expect(await outcomesOf(({ url }) => url.includes('=ads'), urls)).toBe('miss miss miss hit');
  });

  test.each([
    ['hashes it', ({ url }) => hashOf(url)],
    ['asks whether there is one', ({ url }) => url.includes('?')],
    ['asks for one of two', ({ url }) => /gclid|fbclid/.test(url)],
    ['takes it from new URL', ({ url }) => new URL(url, 'http://a').searchParams.get('gclid') > 2],
  ])('is right in a page that %s', async (_name, read) => {
    const queries = ['gclid=1', 'fbclid=1', 'gclid=2&ttclid=1', 'ttclid=1', '', 'gclid=3', ''];
    const urls = queries.map((query) => (query ? `/?${query}` : '/'));
    expect(await outcomesOf(read, urls)).toMatch(/hit$/);
  });

  test('under `trustKey` needs no render, but is never shown to others', async () => {
    const rule = { ...TTL, trustKey: true };
    expect(await outcomesOf(() => 'page', ['/', '/?gclid=1'], rule)).toBe('miss hit');
    expect(await outcomesOf(({ url }) => url, ['/?gclid=1', '/?gclid=2', '/'], rule)).toBe(
      'miss miss miss',
    );
  });

  test('does not close a page that two members have opened', async () => {
    const site = await startSite(
      showing(({ url }) => url),
      { ...TTL, key: () => 'all' },
    );
    for (const [url, id] of [
      ['/', 1],
      ['/', 2],
      ['/?gclid=1', 3],
    ]) {
      await site.get(url, { cookie: `id=${id}` });
    }
    expect(await site.see('/', { cookie: 'id=4' })).toBe('hit: /');
  });

  test('is not stored among too many', async () => {
    const url = `/?${Array.from({ length: 200 }, (_, n) => `utm_${n}=1`).join('&')}`;
    expect(await outcomesOf(() => 'page', ['/', url, url, '/'])).toBe('miss miss miss hit');
  });
});

describe('a cookie', () => {
  const cookies = (...list) => list.map((cookie) => (cookie ? { cookie } : {}));
  const session = ({ headers }) => /sid=(\w+)/.exec(headers.cookie)?.[1];

  test('costs a session behind the cache one render', async () => {
    const seen = await visit(session, cookies('_ga=1', '_ga=2', '_ga=3', '_ga=4'));
    expect([`${seen}`, seen.reasons]).toEqual(['miss miss hit hit', ['pinned: the cookie _ga']]);
  });

  test('that changes with each request leaves a member their own page', async () => {
    const requests = cookies('sid=a; AWSALB=1', 'sid=a; AWSALB=2', 'sid=a; AWSALB=3');
    const rule = { ...TTL, key: (_context, { req }) => session(req) };
    expect(await outcomesOf(session, requests, rule)).toBe('miss miss hit');
  });

  test.each([
    ['hashes it', ({ headers }) => hashOf(headers.cookie)],
    ['asks whether there is one', ({ headers }) => Boolean(headers.cookie)],
  ])('is right in a page that %s', async (_name, read) => {
    const requests = cookies('_ga=1', '_fbp=1', '_ga=2', '', '', '_ga=3', '_ga=3');
    expect(await outcomesOf(read, requests)).toMatch(/hit$/);
  });
});

describe('a value that earlier middleware reads', () => {
  test.each([
    ['x-forwarded-for', (value) => `${value}, 10.0.0.1`, (value) => value?.split(',')[0]],
    ['referer', (value) => `/?a=${value}&b`, (value) => value?.replace('&', '&amp;')],
    ['referer', (value) => `http://a/${value}`, (value) => encodeURIComponent(value)],
    ['cookie', (value) => `_ga=${value}`, (value) => value?.slice(4)],
  ])('pins the page that shows its %s', async (name, spell, show) => {
    const before = (req) => (req.shown = show(req.headers[name]));
    const of = (value) => ({ [name]: spell(value) });
    const requests = [of('192.0.2.1'), of('192.0.2.1'), of('192.0.2.2'), {}, of('192.0.2.3')];
    expect(await outcomesOf((req) => req.shown, requests, TTL, { before })).toBe(
      'miss hit miss miss miss',
    );
  });

  test('pins the page that shows the peer’s address', async () => {
    const before = (req) => (req.shown = req.socket.remoteAddress);
    const site = await startSite(
      showing((req) => req.shown),
      TTL,
      { before },
    );
    const from = (localAddress) => site.see('/', {}, { localAddress });
    expect([await from('127.0.0.2'), await from('127.0.0.2'), await from('127.0.0.3')]).toEqual([
      'miss: 127.0.0.2',
      'hit: 127.0.0.2',
      'miss: 127.0.0.3',
    ]);
  });

  test('costs one render if it is in the page by chance', async () => {
    const before = (req) => req.headers.referer;
    const requests = ['/list', '/other', '/third'].map((referer) => ({ referer }));
    const read = () => '<a href="/list">';
    expect(await outcomesOf(read, requests, TTL, { before })).toBe('miss miss hit');
  });
});

test('another process obeys the pins, and adds to their evidence', async () => {
  const config = { store: mapStore(), version: '1', storeTimeout: '5s' };
  const [a, b] = [
    await startSite(html('page'), TTL, config),
    await startSite(html('page'), TTL, config),
  ];
  await a.get('/?gclid=1');
  await a.cache.close();
  await until(async () => (await b.outcome('/?gclid=1', {}, { method: 'HEAD' })) === 'hit');
  expect([await b.outcome('/?gclid=2'), await b.outcome('/?gclid=3'), b.renders]).toEqual([
    'miss',
    'hit',
    1,
  ]);
});
