// Purges against all that a request does before it renders.
import { addTags, skipCache, wrapHandler } from '@ssr-cache/core';
import { fleet, gate as holdCalls, mapStore, QUIET, tap, closeCaches } from '../stores/support';
import {
  afterTest,
  ALL,
  counting,
  gate,
  listen,
  observed,
  startSite,
  stopClock,
  until,
} from './support';

afterEach(closeCaches);

/** A site whose earlier middleware reads the name that the page shows, and then may wait. */
async function startGreeter(config = {}, rule = {}) {
  const state = { name: 'old', reads: 0, renders: 0, auth: undefined, render: undefined };
  const pages = [{ path: ALL, ttl: '1m', tags: ['user'], ...rule }];
  const greet = async (req, res) => {
    state.renders += 1;
    await state.render?.();
    res.end(req.name);
  };
  const handler = wrapHandler(greet, { pages, ...observed().options, ...config });
  afterTest(() => handler.cache.close());
  const site = await listen(async (req, res) => {
    req.name = state.name;
    state.reads += 1;
    await state.auth?.();
    handler(req, res);
  });
  const rename = (name, cache = handler.cache) => {
    state.name = name;
    return cache.invalidate({ tags: ['user'] });
  };
  return Object.assign(state, { site, rename, cache: handler.cache });
}

describe('a purge after earlier middleware has read its data wins', () => {
  test.each(['this', 'another'])('when %s process makes it during that middleware', async (who) => {
    const clock = stopClock();
    const store = mapStore();
    const [other] = await fleet(store, 1);
    const app = await startGreeter({ ...QUIET, store });
    await app.site.get('/first-contact');
    const { open, opened } = gate();
    app.auth = () => opened;
    const slow = app.site.see();
    await until(() => app.reads === 2);
    clock.advance(1);
    await app.rename('new', who === 'this' ? app.cache : other.cache);
    open();
    expect([await slow, await app.site.see(), await app.site.see()]).toEqual([
      'miss: old',
      'miss: new',
      'hit: new',
    ]);
  });

  test('when it is made during the read of the store', async () => {
    const store = tap(mapStore());
    const app = await startGreeter({ ...QUIET, store });
    const read = holdCalls(store, (method, keys) => method === 'get' && /^entry/.test(keys[0]));
    const slow = app.site.see();
    await until(() => read.isReached);
    await app.rename('new');
    read.open();
    expect([await slow, await app.site.see(), await app.site.see()]).toEqual([
      'miss: old',
      'miss: new',
      'hit: new',
    ]);
  });

  test('in a refresh', async () => {
    const clock = stopClock();
    const app = await startGreeter({}, { staleWhileRevalidate: '1h' });
    await app.site.get();
    clock.advance(61_000);
    app.auth = () => app.reads === 3 && app.rename('new');
    await app.site.get();
    await until(() => app.renders === 2);
    expect([await app.site.see(), await app.site.see()]).toEqual(['miss: new', 'hit: new']);
  });
});

describe('requests that wait for a render which is purged', () => {
  async function crowd(rule, headersOf, purges) {
    const app = await startGreeter({}, rule);
    const { open, opened } = gate();
    app.render = async () => {
      await opened;
      if (app.renders > 1 && app.renders <= purges) await app.rename('new');
    };
    const answers = Array.from({ length: 20 }, (_, n) => app.site.get('/', headersOf(n)));
    await until(() => app.reads === 20);
    await app.rename('new');
    open();
    const texts = (await Promise.all(answers)).map((answer) => answer.text);
    const next = await app.site.see('/', headersOf(20));
    return { old: texts.filter((text) => text === 'old').length, renders: app.renders, next };
  }

  test.each([1, 2])(
    'cost one more render for each of %i purges, and it is kept',
    async (purges) => {
      expect(await crowd({}, () => ({}), purges)).toEqual({
        old: 1,
        renders: purges + 1,
        next: 'hit: new',
      });
    },
  );

  test('cost two more under a key that is not trusted', async () => {
    const seen = await crowd({ key: () => 'all' }, (n) => ({ cookie: `id=${n}` }), 1);
    expect(seen).toEqual({ old: 2, renders: 4, next: 'hit: new' });
  });
});

describe.each(['context', 'key', 'tags'])('inside `%s`', (place) => {
  function startCalling(work) {
    const giving = (name, result) => async () => {
      await Promise.resolve();
      if (name === place) work();
      return result;
    };
    const rule = { ttl: '1m', key: giving('key', 'all'), tags: giving('tags', []) };
    return startSite(counting(), rule, { context: giving('context', {}) });
  }

  test('addTags tags the page', async () => {
    const site = await startCalling(() => addTags('settings'));
    expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'hit: 1']);
    await site.cache.invalidate({ tags: ['settings'] });
    expect(await site.see()).toBe('miss: 2');
  });

  test('skipCache keeps it from being stored', async () => {
    const site = await startCalling(() => skipCache('degraded'));
    expect([await site.see(), await site.see()]).toEqual(['miss: 1', 'miss: 2']);
    expect(site.reasons()).toEqual(Array(2).fill('skip-cache: degraded'));
  });
});

test('skipCache inside `context` gets no hit, and leaves the page to the others', async () => {
  const context = (req) => void (req.headers['x-preview'] && skipCache('preview'));
  const site = await startSite(counting(), { ttl: '1m' }, { context });
  const seen = [await site.see(), await site.see('/', { 'x-preview': '1' }), await site.see()];
  expect(seen).toEqual(['miss: 1', 'miss: 2', 'hit: 1']);
});
