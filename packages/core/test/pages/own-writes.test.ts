// A visitor sees what they have just saved, on whichever process they land.
import { setTimeout as sleep } from 'node:timers/promises';
import { addTags } from '@ssr-cache/core';
import { describeWith } from '#test/programs';
import { BACKENDS, useBackend } from '../stores/backends';
import { hang, mapStore, tap } from '../stores/support';
import { counting, startSite, stopClock, until } from './support';

const RULE = { ttl: '1m', key: () => 'all', trustKey: true };
const POST = { method: 'POST' };
const cookieOf = ({ headers }) => ({ cookie: headers['set-cookie'][0].split(';')[0] });

describe('the cookie', () => {
  async function cookiesAfter(status, { rule = RULE, purges = false, ...config } = {}) {
    const site = await startSite(
      (_req, res) => {
        if (purges) void site.cache.invalidate({ tags: ['a'] });
        res.writeHead(status, { 'Set-Cookie': 'app=1' }).end();
      },
      rule,
      config,
    );
    return (await site.get('/', {}, POST)).headers['set-cookie'];
  }

  test.each([
    ['a redirect', 303, {}],
    ['a purge', 200, { purges: true }],
    ['what `ownWrites` names', 204, { ownWrites: (req) => req.method === 'POST' }],
  ])('follows %s, and lasts as long as a page', async (_name, status, options) => {
    stopClock(1_800_000_000_000);
    expect(await cookiesAfter(status, options)).toEqual([
      'app=1',
      'ssr-cache-wrote=1800000000000; Max-Age=60; Path=/; HttpOnly; SameSite=Lax',
    ]);
  });

  test.each([
    ['for a beacon', 204, {}],
    ['for a failure', 422, { purges: true }],
    ['where no rule has a key', 303, { rule: { ttl: '1m' } }],
    ['under `ownWrites: false`', 303, { ownWrites: false }],
    ['while the cache is off', 303, { enabled: false }],
  ])('is not set %s', async (_name, status, options) => {
    expect(await cookiesAfter(status, options)).toEqual(['app=1']);
  });

  test.each([
    ['from the future', () => Date.now() + 60_000],
    ['that is no time', () => 'now'],
    ['from before the page', () => Date.now() - 60_000],
  ])('%s changes nothing, and is no credential', async (_name, time) => {
    const site = await startSite(counting(), { ttl: '1m', key: () => 'all' });
    await site.get();
    expect(await site.see('/', { cookie: `ssr-cache-wrote=${time()}` })).toBe('hit: 1');
  });
});

test('a writer skips the cache for 5 s, and then gets no page from before the write', async () => {
  const clock = stopClock();
  const app = (req, res, render) =>
    res.writeHead(req.method === 'POST' ? 303 : 200).end(`${render}`);
  const site = await startSite(app, RULE);
  await site.get();
  clock.advance(1000);
  const writer = cookieOf(await site.get('/save', {}, POST));
  expect([await site.see('/', writer), await site.see()]).toEqual(['bypass: 3', 'hit: 1']);
  expect(site.reasons()).toContain('own-write: POST /save');
  clock.advance(5000);
  expect([await site.see('/', writer), await site.see('/', writer)]).toEqual(['miss: 4', 'hit: 4']);
});

/** Two processes of a blog that would not hear of a purge for an hour. */
async function startBlog(store, config = {}) {
  const blog = { title: 'old', flash: '', sites: [], links: [] };
  const options = {
    version: `${Math.random()}`,
    syncInterval: '1h',
    storeTimeout: '5s',
    ...config,
  };
  for (const index of [0, 1]) {
    const app = (req, res) => {
      if (req.method === 'POST') {
        Object.assign(blog, { title: 'new', flash: ' Saved!' });
        // Not awaited, as in many apps.
        blog.sites[index].cache.invalidate({ tags: ['post'] }).catch(() => {});
        return res.writeHead(303, { Location: '/' }).end();
      }
      addTags('post');
      const isAuthor = req.headers.cookie !== undefined;
      res.end(blog.title + (isAuthor ? blog.flash : ''));
      if (isAuthor) blog.flash = '';
    };
    blog.links.push(tap(store));
    const site = await startSite(app, RULE, { ...options, store: blog.links[index] });
    await until(async () => (await site.outcome()) === 'hit');
    blog.sites.push(site);
  }
  return blog;
}

for (const name of ['ioredis', 'memcache-client']) {
  const backend = BACKENDS[name];
  describeWith(...backend.programs)(`through ${name}`, () => {
    const running = useBackend(backend);

    test('the other process shows the write at once, and the flash message once', async () => {
      const {
        sites: [a, b],
        links,
      } = await startBlog(running.store);
      links[0].before = () => sleep(30);
      const author = cookieOf(await a.get('/', {}, POST));
      expect(await b.see('/', author)).toBe('bypass: new Saved!');
      expect([await b.see(), await b.see()]).toEqual(['miss: new', 'hit: new']);
      expect(await a.see('/', author)).toBe('bypass: new');
    });
  });
}

test('a store that hangs holds up neither the write nor the next page for long', async () => {
  const {
    sites: [a, b],
    links,
  } = await startBlog(mapStore(), { storeTimeout: 50 });
  for (const link of links) link.before = hang;
  const author = cookieOf(await a.get('/', {}, POST));
  expect(await b.see('/', author)).toBe('bypass: new Saved!');
});
