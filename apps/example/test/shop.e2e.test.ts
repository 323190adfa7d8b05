import { Redis } from 'ioredis';
import request from 'supertest';
import { redisStore } from '@ssr-cache/core/redis';
import { describeWith } from '#test/programs';
import { startRedis } from '#test/store-servers';
import { countHits, useShops } from './support';

const startShop = useShops();
const isHit = (response) => /\bhit\b/.test(response.headers['cache-status'] ?? '');
const post = (agent, path, fields) => agent.post(path).type('form').send(fields);

async function cookiesOf(origin, { user, ...preferences }) {
  const answers = [await post(request(origin), '/preferences', preferences)];
  if (user) answers.push(await post(request(origin), '/login', { name: user }));
  const cookies = answers.flatMap(({ headers }) => headers['set-cookie']);
  // As on a later visit. Right after a form, this cookie would send them past the cache.
  const lasting = cookies.filter((cookie) => !cookie.startsWith('ssr-cache-wrote='));
  return lasting.map((cookie) => cookie.split(';')[0]).join('; ');
}

test('the front page has 48 products and about 1,500 elements', async () => {
  const { text } = await request((await startShop()).origin).get('/');
  expect(text.match(/<article/g)).toHaveLength(48);
  expect(Math.abs(text.match(/<[a-z]/g).length - 1500)).toBeLessThan(100);
});

test.each(['components', 'pages'])(
  'caching %s changes nothing for any visitor',
  async (caching) => {
    const [cached, plain] = [await startShop({ caching }), await startShop({ caching: 'off' })];
    const hitsBefore = await countHits(cached.origin, 'ProductCard');
    const visitors = [
      {},
      { locale: 'de' },
      { currency: 'GBP' },
      { user: 'Ann' },
      { user: '<b>Bob' },
    ];
    for (const round of ['cold', 'warm']) {
      for (const visitor of visitors) {
        const cookie = await cookiesOf(cached.origin, visitor);
        for (const path of ['/', '/products/7', '/picks', '/login', '/products/99']) {
          const [actual, expected] = await Promise.all(
            [cached, plain].map(({ origin }) => request(origin).get(path).set({ cookie })),
          );
          expect([actual.status, actual.text]).toEqual([expected.status, expected.text]);
          // A name that would need escaping is never filled in.
          const mayHit = caching === 'pages' && visitor.user !== '<b>Bob';
          if (path === '/' && round === 'warm') expect(isHit(actual)).toBe(mayHit);
        }
      }
    }
    expect(await countHits(cached.origin, 'ProductCard')).toBeGreaterThan(hitsBefore + 48);
  },
);

test('a price change purges all that shows the product, and nothing else', async () => {
  const { origin } = await startShop();
  const showing = ['/', '/products/4', '/products/16', '/fragments/products/4'];
  for (const path of [...showing, '/products/30']) {
    await request(origin).get(path);
    expect(isHit(await request(origin).get(path))).toBe(true);
  }

  const cookie = await cookiesOf(origin, { user: 'Ann' });
  await post(request(origin), '/products/4/price', { price: '12.34' }).set({ cookie }).expect(303);
  for (const path of [...showing, '/picks']) {
    expect((await request(origin).get(path)).text).toContain('$12.34');
  }
  expect(isHit(await request(origin).get('/products/30'))).toBe(true);
});

test('a first visit after login loads the catalog from the cache', async () => {
  const { origin } = await startShop();
  await request(origin).get('/');
  const hitsBefore = await countHits(origin, 'products');
  const cookie = await cookiesOf(origin, { user: 'Ann' });
  expect(isHit(await request(origin).get('/').set({ cookie }))).toBe(false);
  expect(await countHits(origin, 'products')).toBe(hitsBefore + 1);
});

test('forms refuse what they should', async () => {
  const { origin } = await startShop();
  const cookie = await cookiesOf(origin, { user: 'Ann' });
  const setPrice = (price) => post(request(origin), '/products/1/price', { price });
  await setPrice('5').expect(403);
  await setPrice('5')
    .set({ cookie: cookie.replace('.Ann', '.Bob') })
    .expect(403);
  for (const price of ['', '-1', 'free', '1e9']) await setPrice(price).set({ cookie }).expect(400);
  await post(request(origin), '/logout', { returnTo: '//example.com' }).expect('location', '/');
  for (const name of [undefined, '   ', '\u200b\u3164', 'x'.repeat(41)]) {
    const answer = await post(request(origin), '/login', { name, returnTo: '/"><b>' }).expect(400);
    expect(answer.text).toContain('A name needs 1 to 40 characters');
    expect(answer.text).not.toContain('<b>');
  }
});

test.each([
  ['/products/4/', '/products/4/'],
  ['/products/%34', '/products/%34'],
  ['/no.such/page?a=1', '/no.such/page?a=1'],
  ['/\\example.com', '/'],
  ['/\t/example.com', '/'],
  ['/.//example.com', '/'],
  ['https://example.com/picks', '/'],
])('a form that was on %j leads back to %j', async (returnTo, location) => {
  const { origin } = await startShop();
  for (const path of ['/preferences', '/login', '/logout']) {
    await post(request(origin), path, { returnTo, name: 'Ann' }).expect('location', location);
  }
});

test('a fragment has headers for a CDN, and does not depend on cookies', async () => {
  const { origin } = await startShop({ caching: 'components' });
  const url = '/fragments/products/2?locale=de&currency=EUR';
  const { headers, text } = await request(origin).get(url);
  expect(headers['cache-control']).toMatch(/^public, .*s-maxage=\d+/);
  expect(headers['surrogate-key']).toBe('product:2');
  expect(text).toMatch(/^<article.*38,64\s€/);
  const cookie = await cookiesOf(origin, { user: 'Ann', locale: 'fr' });
  await request(origin).get(url).set({ cookie }).expect(text);
});

test('the inspector opens to this machine only', async () => {
  const { origin } = await startShop();
  await request(origin).get('/_cache').expect(200);
  await request(origin).get('/_cache').set('x-forwarded-for', '203.0.113.9').expect(403);
});

describeWith('redis-server')('with Redis', () => {
  let redis, client;
  beforeAll(async () => {
    redis = await startRedis();
    client = new Redis(redis.url);
  });
  afterAll(() => {
    client.disconnect();
    return redis.stop();
  });

  test('a page that one shop stored is a hit in another', async () => {
    const visit = async () => {
      const { origin } = await startShop({ store: redisStore(client) });
      return request(origin).get('/').set({ host: 'shop.test' });
    };
    const first = await visit();
    // The first shop writes in the background, and a slow read counts as a miss.
    let later = await visit();
    while (!isHit(later)) later = await visit();
    expect(later.text).toBe(first.text);
  });
});
