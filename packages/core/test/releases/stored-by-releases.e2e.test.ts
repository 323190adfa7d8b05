// A program that ran on a release runs on the working tree, and finds there all that it stored.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { describeIf, describeWith } from '#test/programs';
import { startRedis } from '#test/store-servers';
import { until } from '../stores/support';
import { bundle, checkOut, hasCommit, makeWorkFolder, ROOT, startShop } from './support';

/** Oldest first. */
const RELEASES = ['80183dc', '083bac9'];
/** A card is stored with a pointer to the contexts that it reads. */
const CARD_ENTRIES = 2;

const libraries = {};
let folder, server, redis;
let shops = [];
let versions = 0;

/** Starts one more process of this test's fleet. */
async function start(library) {
  const settings = library === 'tree' ? { HAS_CLASSES: '1' } : {};
  const shop = await startShop(libraries[library], server.url, `${versions}`, settings);
  shops.push(shop);
  // A purge resolves only once its process has joined the journal.
  await shop.run('invalidate', { tags: ['start'] });
  return shop;
}

const untilStored = (count) =>
  until(async () => (await redis.keys('ssr-cache:entry:*')).length >= count);

/** Gives the answer of a process that has stored `entries` for the request, and has been stopped. */
async function storeWith(library, path, headers, entries) {
  const writer = await start(library);
  const answer = await writer.get(path, headers);
  await untilStored(entries);
  writer.stop();
  return answer;
}

function testPages(library, cases) {
  test.each(cases)('%s is a hit', async (_title, path, headers, entries) => {
    const stored = await storeWith(library, path, headers, CARD_ENTRIES + entries);
    const tree = await start('tree');
    const hit = await tree.get(path, headers);
    expect(hit).toMatchObject({ isHit: true, body: stored.body });
    for (const name of ['content-type', 'content-language', 'vary']) {
      expect(hit.headers[name]).toBe(stored.headers[name]);
    }
    expect(await tree.run('state')).toMatchObject({ pageRenders: 0 });

    if (Object.keys(headers).length === 0) return;
    const other = await tree.get(path, { 'x-lang': 'de', cookie: 'user=bob' });
    expect(other.isHit).toBe(false);
  });
}

function testGap(library, title, query, valueOf) {
  test(`a page with ${title} is a hit, with this request's value`, async () => {
    const path = `/pages/1?${query}`;
    const stored = await storeWith(library, path, {}, CARD_ENTRIES + 1);
    const hit = await (await start('tree')).get(path);
    const [before, now] = [valueOf(stored.headers), valueOf(hit.headers)];
    expect(stored.body).toContain(before);
    expect(now).not.toBe(before);
    expect(hit).toMatchObject({ isHit: true, body: stored.body.replaceAll(before, now) });
  });
}

const nonceOf = (headers) => /'nonce-(.+)'/.exec(headers['content-security-policy'])[1];

function testEntries(release) {
  test('a component is a hit', async () => {
    const { body } = await storeWith(release, '/cards/1', {}, CARD_ENTRIES);
    const tree = await start('tree');
    expect((await tree.get('/cards/1')).body).toBe(body);
    expect(await tree.run('state')).toMatchObject({ pageRenders: 1, cardRenders: 0 });
  });

  testPages(release, [
    ['a page', '/pages/1', {}, 1],
    ['a page with Vary', '/pages/1?vary', { 'x-lang': 'fr' }, 2],
    ['a page for one visitor', '/keyed/1', { cookie: 'user=ann' }, 2],
  ]);
  testGap(release, `earlier middleware's nonce`, 'earlier-nonce', nonceOf);

  test.each([
    ['memory', { paths: ['/pages/*'] }],
    ['the store', { paths: ['/pages/*'] }],
    ['the store', { paths: ['/pages/:id'] }],
    ['the store', { paths: ['/pages/1'] }],
    ['the store', { tags: ['product:1'] }],
    ['the store', { tags: ['catalog'], soft: true }],
    ['the store', { components: ['Card'] }],
  ])('its page in %s is ended by a purge of %j', async (where, what) => {
    await storeWith(release, '/pages/1', {}, CARD_ENTRIES + 1);
    const tree = await start('tree');
    if (where === 'memory') expect((await tree.get('/pages/1')).isHit).toBe(true);
    await tree.run('invalidate', what);
    expect((await tree.get('/pages/1')).isHit).toBe(false);
  });
}

function testPurges(release) {
  test.each([
    ['invalidate', { tags: ['product:1'] }],
    ['invalidate', { components: ['Card'] }],
    ['clear', undefined],
  ])('its %s(%j) reaches memory and the store', async (command, what) => {
    const [purger, holder] = [await start(release), await start('tree')];
    await holder.get('/pages/1');
    await untilStored(CARD_ENTRIES + 1);
    expect((await holder.get('/pages/1')).isHit).toBe(true);
    await holder.run('state', { price: 2 });
    await purger.run(command, what);
    await until(async () => (await holder.get('/pages/1')).body.includes('costs 2'));
  });

  test('its purge of a path takes the page and leaves its component', async () => {
    const [purger, holder] = [await start(release), await start('tree')];
    await holder.get('/pages/caf%C3%A9');
    await untilStored(CARD_ENTRIES + 1);
    await purger.run('invalidate', { paths: ['/pages/café'] });
    await until(async () => !(await holder.get('/pages/caf%C3%A9')).isHit);
    expect(await holder.run('state')).toMatchObject({ pageRenders: 2, cardRenders: 1 });
  });
}

/** The first release had no inputs, request ids, data or patterns. */
function testLaterFeatures(library) {
  testPages(library, [
    ['a page with an input', '/pages/1?read', { 'x-lang': 'fr' }, 2],
    ['a page with an absent input', '/pages/1?read', {}, 2],
  ]);
  testGap(library, `the app's own nonce`, 'nonce', nonceOf);
  testGap(library, 'a request id', 'request-id', (headers) => headers['x-request-id']);

  test('data is a hit with all its types, until its tag is purged', async () => {
    const { body } = await storeWith(library, '/data/1', {}, 1);
    const tree = await start('tree');
    expect((await tree.get('/data/1')).body).toBe(body);
    expect(await tree.run('state', { price: 2 })).toMatchObject({ loads: 0 });
    await tree.run('invalidate', { tags: ['product:1'] });
    expect((await tree.get('/data/1')).body).toContain('price: 2n');
  });

  test('a result with an instance is a hit only for a process with its class', async () => {
    const { body } = await storeWith('tree', '/totals/7', {}, 1);
    const reader = await start(library);
    expect([body, (await reader.get('/totals/7')).body]).toEqual(['7.00', '7.00']);
    expect(await reader.run('state')).toMatchObject({ loads: library === 'tree' ? 0 : 1 });
  });

  test('its purge of a pattern takes the pages under it, and no other', async () => {
    const [purger, holder] = [await start(library), await start('tree')];
    const paths = ['/pages/1', '/pages/1?second', '/keyed/1'];
    for (const path of paths) await purger.get(path);
    await untilStored(CARD_ENTRIES + paths.length);
    expect((await holder.get('/pages/1')).isHit).toBe(true);
    await purger.run('invalidate', { paths: ['/pages/:id'] });
    purger.stop();

    await until(async () => !(await holder.get('/pages/1')).isHit);
    const newcomer = await start('tree');
    expect((await newcomer.get('/pages/1?second')).isHit).toBe(false);
    // A record that could not be read would have cleared the cache.
    expect((await newcomer.get('/keyed/1')).isHit).toBe(true);
  });
}

describeWith('redis-server')('on one Redis', () => {
  beforeAll(async () => {
    folder = makeWorkFolder();
    libraries.tree = bundle(ROOT, join(folder, 'tree.js'));
    server = await startRedis();
    redis = new Redis(server.url);
  });
  beforeEach(async () => {
    await redis.flushall();
    versions += 1;
  });
  afterEach(() => {
    for (const shop of shops) shop.stop();
    shops = [];
  });
  afterAll(async () => {
    redis.disconnect();
    await server.stop();
    rmSync(folder, { recursive: true });
  });

  for (const release of RELEASES) {
    const advice = `Commit ${release} is not in this clone. Run: git fetch --unshallow`;
    describeIf(hasCommit(release), advice)(`after release ${release}`, () => {
      beforeAll(() => {
        const root = join(folder, release);
        checkOut(release, root);
        libraries[release] = bundle(root, join(folder, `${release}.js`));
      });
      testEntries(release);
      testPurges(release);
      if (release !== RELEASES[0]) testLaterFeatures(release);
    });
  }

  describe('after the working tree itself', () => testLaterFeatures('tree'));
});
