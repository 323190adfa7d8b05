import { addTags, skipCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore, tap } from '../stores/support';
import { counting, startSite, stopClock, until } from './support';

const RULE = { ttl: '1m', tags: ['rule'] };
const CONFIG = { tagHeader: 'Surrogate-Key' };
const CONTROLS = ['surrogate-control', 'cdn-cache-control', 'cloudflare-cdn-cache-control'];
const REFUSED = ['no-store, max-age=0', 'no-store', 'no-store'];
const ALLOWED = [undefined, undefined, undefined];
const controlsOf = ({ headers }) => CONTROLS.map((name) => headers[name]);

describe('tagHeader', () => {
  test.each([
    ['Surrogate-Key', 'own more', 'own more rule a%20b caf%C3%A9 a%2Cb %0D%0A%EF%BF%BD'],
    ['Cache-Tag', 'own, more', 'own,more,rule,a%20b,caf%C3%A9,a%2Cb,%0D%0A%EF%BF%BD'],
  ])(
    `%s carries the page's tags, and the app's own become tags`,
    async (tagHeader, own, expected) => {
      const site = await startSite(
        (_req, res) => {
          addTags('a b', 'café', 'a,b', '\r\n\ud800');
          res.setHeader(tagHeader.toLowerCase(), own).end();
        },
        RULE,
        { tagHeader },
      );
      for (const outcome of ['miss', 'hit']) {
        const answer = await site.get();
        expect([answer.outcome, answer.lines[tagHeader.toLowerCase()], controlsOf(answer)]).toEqual(
          [outcome, [expected], ALLOWED],
        );
      }
      await site.cache.invalidate({ tags: ['more'] });
      expect(await site.outcome()).toBe('miss');
    },
  );

  test('a streamed miss is kept out of the CDN, and its hit is not', async () => {
    const site = await startSite(
      (_req, res) => {
        res.setHeader('Surrogate-Control', 'max-age=60').write('a');
        addTags('late');
        res.end();
      },
      RULE,
      CONFIG,
    );
    expect(controlsOf(await site.get())).toEqual(REFUSED);
    const hit = await site.get();
    expect([hit.outcome, hit.headers['surrogate-key'], controlsOf(hit)]).toEqual([
      'hit',
      'rule late',
      ['max-age=60', undefined],
    ]);
  });

  test.each([
    ['a tag over 1 kB', () => addTags('x'.repeat(1025))],
    ['tags over 16 kB', () => addTags(Array.from({ length: 2000 }, (_, n) => `product:${n}`))],
    ['skipCache', () => skipCache('partial')],
    ['a purge during its render', (site) => site.cache.invalidate({ tags: ['rule'] })],
  ])('so is a page with %s', async (_name, inside) => {
    const site = await startSite(async (_req, res) => res.end(await inside(site)), RULE, CONFIG);
    expect([controlsOf(await site.get()), controlsOf(await site.get())]).toEqual([
      REFUSED,
      REFUSED,
    ]);
  });

  test('skipCache counts also where the request has ruled storing out', async () => {
    const site = await startSite((_req, res) => res.end(skipCache('partial')), {}, CONFIG);
    expect(controlsOf(await site.get('/', { 'cache-control': 'no-store' }))).toEqual(REFUSED);
  });

  test('so are a stale page and a bypass', async () => {
    const clock = stopClock();
    const site = await startSite(counting(), { ...RULE, staleWhileRevalidate: '1m' }, CONFIG);
    await site.get();
    expect(controlsOf(await site.get('/', { cookie: 'id=1' }))).toEqual(REFUSED);
    clock.advance(60_000);
    const stale = await site.get();
    expect([stale.outcome, controlsOf(stale)]).toEqual(['hit', REFUSED]);
  });

  test(`must be a header's name`, async () => {
    await expect(startSite(counting(), RULE, { tagHeader: 'A: b' })).rejects.toThrow('`tagHeader`');
  });
});

describe('onPurge', () => {
  test('is told of each purge, as the header spells it', async () => {
    const onPurge = jest.fn();
    const { cache } = await startSite(counting(), RULE, { onPurge });
    await cache.invalidate({
      tags: ['a b'],
      paths: ['https://shop.test/a', '/b/*'],
      components: ['Card'],
      soft: true,
    });
    await cache.clear();
    expect(onPurge.mock.calls).toEqual([
      [{ tags: ['a%20b'], paths: ['/a', '/b/*'], components: ['Card'], all: false, soft: true }],
      [{ tags: [], paths: [], components: [], all: true, soft: false }],
    ]);
  });

  test('is waited for, and its failure rejects the purge, which holds', async () => {
    const site = await startSite(counting(), RULE, {
      onPurge: () => Promise.reject(new Error('CDN')),
    });
    await site.get();
    await expect(site.cache.invalidate({ tags: ['rule'] })).rejects.toThrow('CDN');
    // Nobody hears the rejection of a purge that a framework makes.
    expect(site.events).toContainEqual({
      type: 'error',
      error: new Error('CDN'),
      reason: 'onPurge',
    });
    expect(await site.see()).toBe('miss: 2');
  });

  test('runs only where the purge was made, once the other process has polled', async () => {
    const seen = [];
    const onPurge = async () => seen.push(await b.see());
    const config = {
      store: mapStore(),
      version: '1',
      syncInterval: 300,
      storeTimeout: '5s',
      onPurge,
    };
    const [a, b] = [
      await startSite(counting(), RULE, config),
      await startSite(counting(), RULE, config),
    ];
    await b.get();
    await a.cache.invalidate({ tags: ['rule'] });
    expect(seen).toEqual(['miss: 2']);
  });

  test('also runs when the store is down, and again when it is back', async () => {
    const [onPurge, store] = [jest.fn(), tap(mapStore())];
    const { cache } = await startSite(counting(), RULE, {
      store,
      version: '1',
      syncInterval: 50,
      onPurge,
    });
    await engineOf(cache).catchUp();
    store.before = () => Promise.reject(new Error('down'));
    await expect(cache.invalidate({ tags: ['a'] })).rejects.toMatchObject({
      code: 'ERR_SSR_CACHE_STORE',
    });
    expect(onPurge).toHaveBeenCalledTimes(1);
    store.before = undefined;
    await until(() => onPurge.mock.calls.length === 2);
    expect(onPurge.mock.calls[1]).toEqual(onPurge.mock.calls[0]);
  });
});
