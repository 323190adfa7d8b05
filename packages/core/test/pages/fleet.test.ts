import { addTags } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { describeWith } from '#test/programs';
import { BACKENDS, useBackend } from '../stores/backends';
import { hang, mapStore, tap } from '../stores/support';
import { counting, essence, html, LONG_TEXT, startSite, stopClock, until } from './support';

let versions = 0;

/** Sites that stand for processes. `settled` waits for their writes to reach the store. */
async function startFleet(store, count, handler, rule?, config?) {
  const options = { version: `${++versions}`, syncInterval: 20, storeTimeout: '5s', ...config };
  const sites = [];
  while (sites.length < count) {
    const link = tap(store);
    const site = await startSite(handler, rule, { ...options, store: link });
    const tier = engineOf(site.cache).tiers.shared;
    await tier.load(['first contact']);
    const { get } = site;
    const settled = async (...args) => {
      const answer = await get(...args);
      await tier.writer.flush();
      return answer;
    };
    const see = (...args) => settled(...args).then(({ outcome, text }) => `${outcome}: ${text}`);
    sites.push(Object.assign(site, { link, tier, get: settled, see }));
  }
  return sites;
}

function testFleetOn(backend) {
  const running = useBackend(backend);
  const fleet = (...args) => startFleet(running.store, ...args);

  test('a page of one process is a hit in another, which then needs no round trip', async () => {
    const handler = html(LONG_TEXT, { Link: ['</a>', '</b>'], 'X-Name': 'é' });
    const [a, b] = await fleet(2, handler, undefined, { syncInterval: '1h' });
    await a.get();
    const [local, shared] = [await a.get(), await b.get()];
    expect([shared.outcome, b.renders]).toEqual(['hit', 0]);
    expect(essence(shared)).toEqual(essence(local));
    b.link.calls.length = 0;
    expect((await b.get('/', { 'accept-encoding': 'br' })).text).toBe(LONG_TEXT);
    expect(b.link.calls).toEqual([]);
  });

  test('it keeps its age and lifetime', async () => {
    const clock = stopClock();
    const [a, b] = await fleet(2, counting(), { ttl: '10s' });
    await a.get();
    clock.advance(9000);
    expect(await b.get()).toMatchObject({ outcome: 'hit', headers: { age: '9' } });
    clock.advance(2000);
    expect((await b.get()).outcome).toBe('miss');
  });

  test('Vary holds in a process that has not seen it', async () => {
    const handler = (req, res) => res.setHeader('Vary', 'X-Lang').end(req.headers['x-lang']);
    const [a, b] = await fleet(2, handler);
    const see = (site, lang) => site.see('/', { 'x-lang': lang });
    await see(a, 'en');
    expect([await see(b, 'en'), await see(b, 'fr'), await see(a, 'fr')]).toEqual([
      'hit: en',
      'miss: fr',
      'hit: fr',
    ]);
  });

  test('evidence for and against an untrusted key adds up across processes', async () => {
    const handler = (req, res) =>
      res.end(req.url === '/me' && req.headers.cookie === 'id=ann' ? 'ann' : 'all');
    const [a, b, c] = await fleet(3, handler, { ttl: '1m', key: () => 1 });
    const see = (site, path, id) => site.see(path, { cookie: `id=${id}` });
    expect([
      await see(a, '/', 1),
      await see(b, '/', 1),
      await see(b, '/', 2),
      await see(c, '/', 3),
    ]).toEqual(['miss: all', 'hit: all', 'miss: all', 'hit: all']);
    await see(a, '/me', 'ann');
    expect([
      await see(b, '/me', 1),
      await see(c, '/me', 2),
      await see(c, '/me', 3),
      await see(c, '/me', 'ann'),
    ]).toEqual(['miss: all', 'miss: all', 'miss: all', 'hit: ann']);
  });

  test('a nonce is swapped in another process', async () => {
    const before = (req, res) =>
      res.setHeader('Content-Security-Policy', `script-src 'nonce-${req.headers['x-nonce']}'`);
    const handler = (req, res) => html(`<script nonce="${req.headers['x-nonce']}">`)(req, res);
    const [a, b] = await fleet(2, handler, undefined, { before, ignoreHeaders: ['x-nonce'] });
    await a.get('/', { 'x-nonce': 'first' });
    expect(await b.see('/', { 'x-nonce': 'second' })).toBe('hit: <script nonce="second">');
  });

  test('a purge reaches the other process, whose next render is kept', async () => {
    const [a, b] = await fleet(
      2,
      (req, res, render) => (addTags('shared'), counting()(req, res, render)),
    );
    await a.get();
    await b.cache.invalidate({ tags: ['shared'] });
    await until(async () => (await a.see()) === 'miss: 2');
    expect([await a.see(), await b.see()]).toEqual(['hit: 2', 'hit: 2']);
  });

  test('a stale page that another process has refreshed is not rendered again', async () => {
    const clock = stopClock();
    const [a, b] = await fleet(2, counting(), { ttl: '1s', staleWhileRevalidate: '1h' });
    await a.get();
    await b.get();
    clock.advance(2000);
    await until(async () => (await a.see()) === 'hit: 2');
    await until(async () => (await b.see()) === 'hit: 2');
    expect(b.renders).toBe(0);
  });
}

for (const name of ['ioredis', 'memcache-client']) {
  const backend = BACKENDS[name];
  describeWith(...backend.programs)(`pages through ${name}`, () => testFleetOn(backend));
}

test('no cookie, token, user id or nonce is handed to the store', async () => {
  const before = (req, res) =>
    res
      .setHeader('Content-Security-Policy', `script-src 'nonce-secret-0123456789'`)
      .setHeader('X-Session', req.headers.cookie)
      .setHeader('Set-Cookie', '_ga=secret');
  const handler = html('<script nonce="secret-0123456789">', {
    Vary: 'Cookie, Authorization',
  });
  const [site] = await startFleet(
    mapStore(),
    1,
    handler,
    { ttl: '1m', key: () => 'secret-user' },
    { before },
  );
  const save = jest.spyOn(site.tier, 'save');
  await site.get('/?gclid=secret', { cookie: 'id=secret', authorization: 'Bearer secret' });
  expect(save).toHaveBeenCalledTimes(2);
  for (const [, entry] of save.mock.calls)
    expect(JSON.stringify(entry) + entry.body).not.toContain('secret');
});

test('a store that never answers does not keep pages from being served and cached', async () => {
  const store = tap(mapStore());
  store.before = hang;
  const site = await startSite(counting(), undefined, { store, version: '1' });
  expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'hit: 1']);
});
