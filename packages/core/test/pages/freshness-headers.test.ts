// How long a page is fresh, by its headers and by the clock.
import { engineOf } from '@ssr-cache/core/adapter';
import { mapStore, QUIET } from '../stores/support';
import { counting, startSite, stopClock } from './support';

const TTL = { ttl: '1m' };
const twice = async (site, ...args) => [await site.outcome(...args), await site.outcome(...args)];

test('a client finds a hit fresh until its Expires', async () => {
  const clock = stopClock();
  const site = await startSite(
    counting({ Expires: new Date(Date.now() + 60_000).toUTCString() }),
    {},
  );
  await site.get();
  clock.advance(20_000);
  const { expires, date, age } = (await site.get()).headers;
  expect((Date.parse(expires) - Date.parse(date)) / 1000 - Number(age)).toBe(40);
});

test.each([
  ['Thu, 18 Aug 2050 02:01:18 GMT', 'hit'],
  ['Thursday, 18-Aug-44 02:01:18 GMT', 'hit'],
  ['Mon Aug  8 02:01:18 2050', 'hit'],
  ['Thu, 18 Aug 50 02:01:18 GMT', 'miss'],
  ['Thu 18 Aug 2050 02:01:18 GMT', 'miss'],
  ['Thu, 18-Aug-2050 02:01:18 GMT', 'miss'],
  ['Thu, 18  Aug  2050 02:01:18 GMT', 'miss'],
  ['Thu, 31 Feb 2050 02:01:18 GMT', 'miss'],
  ['Thu, 18 Aug 2050 02:01:18 GMT, Thu, 18 Aug 2050 02:01:18 GMT', 'miss'],
])('with Expires: %s, the second request is a %s', async (Expires, outcome) => {
  expect(await twice(await startSite(counting({ Expires }), {}))).toEqual(['miss', outcome]);
});

test.each([
  ['max-age=60', 'no-store', {}, 'hit'],
  ['max-age=0', 'max-age=60', {}, 'miss'],
  ['must-revalidate', 'max-age=60', {}, 'miss'],
  ['max-age="60"', 'no-store', {}, 'miss'],
  ['max-age=0, &&&', 'max-age=60', {}, 'hit'],
  ['private', 'max-age=60', {}, 'miss'],
  ['private', 'max-age=60', { ttl: '1m' }, 'miss'],
  ['no-cache', 'max-age=60', { ttl: '1m' }, 'miss'],
])(
  'CDN-Cache-Control: %s over %s under %j gives a %s',
  async (targeted, general, rule, outcome) => {
    const headers = { 'CDN-Cache-Control': targeted, 'Cache-Control': general };
    expect(await twice(await startSite(counting(headers), rule))).toEqual(['miss', outcome]);
  },
);

test('a page without a max-age says its Age', async () => {
  const clock = stopClock();
  const site = await startSite(counting({ 'Cache-Control': 'max-age=0' }));
  await site.get();
  clock.advance(9000);
  expect((await site.get()).headers.age).toBe('9');
});

test.each([
  ['in this process', {}],
  ['in the store', { ...QUIET, store: mapStore() }],
])('a clock that is set back lengthens no lifetime %s', async (_title, config) => {
  const clock = stopClock();
  const site = await startSite(counting(), undefined, config);
  expect(await twice(site)).toEqual(['miss', 'hit']);
  await engineOf(site.cache).flush();
  clock.advance(-3_600_000 + 61_000);
  expect(await twice(site)).toEqual(['miss', 'hit']);
});

describe('ignoreCacheControl', () => {
  const rule = { ...TTL, key: (_context, { req }) => req.headers.cookie, ignoreCacheControl: true };

  test('stores a private page for its user, and sends the header unchanged', async () => {
    const site = await startSite(counting({ 'Cache-Control': 'private, no-store' }), rule);
    await site.get('/', { cookie: 'id=ann' });
    expect(await site.get('/', { cookie: 'id=ann' })).toMatchObject({
      outcome: 'hit',
      headers: { 'cache-control': 'private, no-store' },
    });
    expect(await site.see('/', { cookie: 'id=bob' })).toBe('miss: 2');
  });

  test.each(['ttl', 'key'])('needs `%s`', async (field) => {
    const start = startSite(counting(), { ...rule, [field]: undefined });
    await expect(start).rejects.toThrow('ignoreCacheControl');
  });
});
