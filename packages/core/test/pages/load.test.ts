import { MAX_WAIT_MS } from '../../src/pages/limits';
import { counting, gate, startSite, until } from './support';

const many = (count, request) =>
  Promise.all(Array.from({ length: count }, (_, index) => request(index)));

/** A site whose renders wait until `open` is called. */
async function slowSite(handler, rule?, config?) {
  const { open, opened } = gate();
  const site = await startSite((...args) => opened.then(() => handler(...args)), rule, config);
  /** Sends the requests, and lets the app answer once all have arrived. */
  async function rush(count, request) {
    const answers = many(count, request);
    await until(() => site.arrivals === count);
    open();
    return answers;
  }
  return Object.assign(site, { open, rush });
}

test('100 concurrent misses cost one render, and each counts once', async () => {
  const site = await slowSite(counting());
  const seen = await site.rush(100, () => site.see());
  expect(seen.sort()).toEqual([...Array(99).fill('hit: 1'), 'miss: 1']);
  expect([site.renders, site.events.length]).toEqual([1, 100]);
});

test('waiters get their own variant, for one render each', async () => {
  const site = await slowSite((req, res) =>
    res.setHeader('Vary', 'X-Lang').end(req.headers['x-lang']),
  );
  const langOf = (index) => ['en', 'fr', 'de'][index % 3];
  const answers = await site.rush(30, (index) => site.get('/', { 'x-lang': langOf(index) }));
  expect(answers.map(({ text }) => text)).toEqual(answers.map((_, index) => langOf(index)));
  expect(site.renders).toBe(3);
});

test('visitors with other credentials do not share a render under an untrusted key', async () => {
  const site = await slowSite((req, res) => res.end(req.headers.cookie), {
    ttl: '1m',
    key: () => 1,
  });
  const answers = await site.rush(12, (index) => site.get('/', { cookie: `id=${index % 4}` }));
  expect(answers.map(({ text }) => text)).toEqual(answers.map((_, index) => `id=${index % 4}`));
  expect(site.renders).toBe(4);
});

test('100 visitors with their own cookies cost two renders if the page is the same', async () => {
  const site = await slowSite((_req, res) => res.end('page'), { ttl: '1m', key: () => 1 });
  const answers = await site.rush(100, (index) => site.get('/', { cookie: `id=${index}` }));
  expect([site.renders, ...new Set(answers.map(({ text }) => text))]).toEqual([2, 'page']);
});

test.each([
  ['differs', (req, res) => res.end(req.headers.cookie)],
  ['sets a cookie', counting({ 'Set-Cookie': 'id=1' })],
])('once a page that %s has been tried, such visitors do not wait', async (_name, handler) => {
  const site = await startSite(
    async (req, res, render) => {
      if (render > 2) await until(() => site.arrivals === 12);
      if (render === 3) rendersAtOnce = site.renders - 2;
      handler(req, res, render);
    },
    { ttl: '1m', key: () => 1 },
  );
  let rendersAtOnce;
  for (const cookie of ['id=ann', 'id=bob']) await site.get('/', { cookie });
  await many(10, (index) => site.get('/', { cookie: `id=${index}` }));
  expect(rendersAtOnce).toBe(10);
});

test.each([
  ['a cookie', { 'Set-Cookie': 'id=1' }, 200],
  ['an error', {}, 500],
])('a render with %s is not shared', async (_name, headers, status) => {
  const site = await slowSite(counting(headers, status));
  expect(new Set(await site.rush(10, () => site.see())).size).toBe(10);
});

test('requests for a page that was not storable do not queue', async () => {
  const site = await startSite(async (_req, res, render) => {
    if (render > 1) await until(() => site.arrivals === 11);
    res.setHeader('Cache-Control', 'private').end(`${site.renders}`);
  });
  await site.get();
  expect(await many(10, () => site.see())).toEqual(Array(10).fill('miss: 11'));
});

describe('with the wait unbounded', () => {
  let expire;
  beforeEach(() => {
    const { setTimeout: real } = globalThis;
    jest.spyOn(globalThis, 'setTimeout').mockImplementation((callback, delay, ...args) => {
      if (delay !== MAX_WAIT_MS) return real(callback, delay, ...args);
      expire = () => callback(...args);
      return real(() => {}, 0);
    });
  });
  afterEach(() => jest.restoreAllMocks());

  test('waiters leave as soon as the headers show that the page is private', async () => {
    const site = await slowSite(async (_req, res) => {
      res.writeHead(200, { 'Cache-Control': 'private' }).write('a');
      await until(() => site.renders === 5);
      res.end();
    });
    expect(await site.rush(5, () => site.see())).toEqual(Array(5).fill('miss: a'));
  });

  test('waiters get a whole page when the first client leaves halfway', async () => {
    const site = await startSite((_req, res, render) =>
      render === 1 ? res.write('half') : res.end('whole'),
    );
    let first;
    site.get('/', {}, { onRequest: (req) => (first = req) }).catch(() => {});
    await until(() => site.renders === 1);
    const waiters = many(5, () => site.get());
    await until(() => site.arrivals === 6);
    first.destroy();
    expect((await waiters).map(({ text }) => text)).toEqual(Array(5).fill('whole'));
    expect([site.renders, await site.see()]).toEqual([2, 'hit: whole']);
  });

  test('waiters that have left hold up nobody, and are counted', async () => {
    const site = await startSite((_req, res, render) => render > 1 && res.end('whole'));
    const clients = [];
    const leaver = () =>
      site.get('/', {}, { onRequest: (req) => clients.push(req) }).catch(() => {});
    leaver();
    await until(() => site.renders === 1);
    const patient = site.get();
    leaver();
    await until(() => site.arrivals === 3);
    for (const client of clients.reverse()) client.destroy();
    expect((await patient).text).toBe('whole');
    await until(() => site.events.length === 3);
  });

  test('a hung render lets its waiters go after five seconds', async () => {
    const site = await startSite((_req, res, render) => render > 1 && res.end('page'));
    site.get().catch(() => {});
    await until(() => site.renders === 1);
    const waiters = many(3, () => site.get());
    await until(() => site.arrivals === 4);
    expect(site.renders).toBe(1);
    expire();
    expect((await waiters).map(({ text }) => text)).toEqual(Array(3).fill('page'));
    expect(await site.see()).toBe('hit: page');
  });
});

test.each(['no-cache', 'max-age=0'])(
  'requests with %s wait for no page that they would turn down',
  async (value) => {
    const { open, opened } = gate();
    const page = counting({ 'Cache-Control': 's-maxage=60' });
    const site = await startSite((...args) => opened.then(() => page(...args)), {});
    const answers = many(5, () => site.outcome('/', { 'cache-control': value }));
    await until(() => site.arrivals === 5);
    expect(site.renders).toBe(5);
    open();
    expect([await answers, await site.outcome()]).toEqual([Array(5).fill('miss'), 'hit']);
  },
);
