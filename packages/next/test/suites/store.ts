import { startRedis } from '#test/store-servers';
import { until } from '../support/client';
import { expectSame } from '../support/expect';

export function storeSuite(project, servers) {
  let redis, custom, plain, nextRelease;
  const headers = { host: 'shop.test' };

  beforeAll(async () => {
    redis = await startRedis();
    const env = { FIXTURE_REDIS_URL: redis.url };
    [custom, plain, nextRelease] = await Promise.all([
      project.start('http', env),
      project.start('next start', env),
      project.start('http', { ...env, NEXT_DEPLOYMENT_ID: 'green' }),
    ]);
    await servers.uncached.reset();
  }, 180_000);
  afterAll(() => redis?.stop());

  test('a component that one process stored is a hit in another of the same build', async () => {
    await custom.get('/parts/cards/1');
    // Writes go out in the background. Closing the cache waits for the last of them.
    const { entries } = await custom.control();
    const countStored = async () => parseInt((await redis.ask('KEYS *entry:*')).slice(1));
    await until(async () => (await countStored()) >= entries.length, 20_000);
    await custom.control({ close: true });
    await expectSame({ cached: plain, uncached: servers.uncached }, '/parts/cards/1');
    expect(await plain.results('Card')).toEqual(['hit', 'hit']);
  });

  test('another deployment with the same build id shares nothing', async () => {
    await nextRelease.get('/parts/cards/1', headers);
    expect(await nextRelease.results('Card')).toEqual(['miss', 'miss']);
  });
}
