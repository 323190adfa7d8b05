// During a deploy, processes of a release and of the working tree share one store.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { describeIf, describeWith } from '#test/programs';
import { startRedis } from '#test/store-servers';
import { until } from '../stores/support';
import { bundle, checkOut, hasCommit, makeWorkFolder, ROOT, startShop } from './support';

const RELEASE = '80183dc';
const describeWithRelease = describeIf(
  hasCommit(RELEASE),
  `Commit ${RELEASE} is not in this clone. Run: git fetch --unshallow`,
);

function testWithRelease() {
  const libraries = {};
  let folder, server, redis, shops;
  let versions = 0;

  beforeAll(async () => {
    folder = makeWorkFolder();
    checkOut(RELEASE, folder);
    libraries.release = bundle(folder, join(folder, 'release.js'));
    libraries.tree = bundle(ROOT, join(folder, 'tree.js'));
    server = await startRedis();
    redis = new Redis(server.url);
  });
  afterEach(() => shops.forEach((shop) => shop.stop()));
  afterAll(async () => {
    redis.disconnect();
    await server.stop();
    rmSync(folder, { recursive: true });
  });

  async function start(...names) {
    await redis.flushall();
    versions += 1;
    shops = await Promise.all(
      names.map((name) => startShop(libraries[name], server.url, `${versions}`)),
    );
    // A purge resolves only once its process has joined the journal.
    for (const shop of shops) await shop.run('invalidate', { tags: ['start'] });
    return shops;
  }

  const untilStored = (count) =>
    until(async () => (await redis.keys('ssr-cache:entry:*')).length >= count);
  /** A card is stored with a pointer to the contexts that it reads. */
  const CARD_ENTRIES = 2;

  describe.each([
    ['release', 'tree'],
    ['tree', 'release'],
  ])('from the %s to the %s', (from, to) => {
    test('a component is a hit', async () => {
      const [writer, reader] = await start(from, to);
      const { body } = await writer.get('/cards/1');
      await untilStored(CARD_ENTRIES);
      expect((await reader.get('/cards/1')).body).toBe(body);
      expect(await reader.run('state')).toMatchObject({ pageRenders: 1, cardRenders: 0 });
    });

    test.each([
      ['a page', '/pages/1', {}, 1],
      ['a page with Vary', '/pages/1?vary', { 'x-lang': 'fr' }, 2],
      ['a page for one visitor', '/keyed/1', { cookie: 'user=ann' }, 2],
    ])('%s is a hit', async (_title, path, headers, entries) => {
      const [writer, reader] = await start(from, to);
      const { body } = await writer.get(path, headers);
      await untilStored(CARD_ENTRIES + entries);
      expect(await reader.get(path, headers)).toMatchObject({ isHit: true, body });
      expect(await reader.run('state')).toMatchObject({ pageRenders: 0 });
    });

    test.each([
      ['invalidate', { tags: ['product:1'] }],
      ['invalidate', { components: ['Card'] }],
      ['clear', undefined],
    ])('%s(%j) reaches memory and the store', async (command, what) => {
      const [purger, holder] = await start(from, to);
      await holder.get('/pages/1');
      await untilStored(CARD_ENTRIES + 1);
      expect((await holder.get('/pages/1')).isHit).toBe(true);
      await holder.run('state', { price: 2 });
      await purger.run(command, what);
      await until(async () => (await holder.get('/pages/1')).body.includes('costs 2'));
    });

    test('a purge of a path takes the page and leaves its component', async () => {
      const [purger, holder] = await start(from, to);
      await holder.get('/pages/caf%C3%A9');
      await untilStored(CARD_ENTRIES + 1);
      await purger.run('invalidate', { paths: ['/pages/café'] });
      await until(async () => !(await holder.get('/pages/caf%C3%A9')).isHit);
      expect(await holder.run('state')).toMatchObject({ pageRenders: 2, cardRenders: 1 });
    });
  });

  test.each([
    ['soft purge', { tags: ['catalog'], soft: true }],
    ['pattern', { paths: ['/pages/:id'] }],
  ])(`the tree's %s purges the release's page`, async (_title, what) => {
    const [tree, release] = await start('tree', 'release');
    await release.get('/pages/1');
    await untilStored(CARD_ENTRIES + 1);
    await tree.run('invalidate', what);
    await until(async () => !(await release.get('/pages/1')).isHit);
    expect(await release.run('state')).toMatchObject({ pageRenders: 2 });
  });

  test.each(['memory', 'the store'])(
    'a pattern purges what the release left in %s',
    async (where) => {
      const [tree, release] = await start('tree', 'release');
      await release.get('/pages/1');
      await untilStored(CARD_ENTRIES + 1);
      release.stop();
      if (where === 'memory') expect((await tree.get('/pages/1')).isHit).toBe(true);
      await tree.run('invalidate', { paths: ['/pages/*'] });
      expect((await tree.get('/pages/1')).isHit).toBe(false);
    },
  );

  test.each([
    ['an input', '/pages/1?read', { 'x-lang': 'fr' }, 2],
    ['an absent input', '/pages/1?read', {}, 2],
    [`the app's own nonce`, '/pages/1?nonce', {}, 1],
  ])(
    'a page with %s is a hit for the tree, and a miss for the release',
    async (_title, path, headers, entries) => {
      const [writer, tree, release] = await start('tree', 'tree', 'release');
      await writer.get(path, headers);
      await untilStored(CARD_ENTRIES + entries);
      expect((await tree.get(path, headers)).isHit).toBe(true);
      expect((await release.get(path, headers)).isHit).toBe(false);
    },
  );
}

describeWith('redis-server')('on one Redis', () => {
  describeWithRelease(`with release ${RELEASE}`, testWithRelease);
});
