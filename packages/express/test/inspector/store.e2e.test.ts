// What the inspector says of a real Redis, before, during and after an outage.
import { setTimeout as sleep } from 'node:timers/promises';
import { redisStore } from '@ssr-cache/core/redis';
import { Redis } from 'ioredis';
import { describeWith } from '#test/programs';
import { startRedis } from '#test/store-servers';
import { createShop, visit } from './shop';
import { serving } from './support';

const serve = serving();

describeWith('redis-server')('with a store', () => {
  let redis, client, shop, origin;
  beforeEach(async () => {
    redis = await startRedis();
    client = new Redis(redis.url).on('error', () => {});
    shop = createShop({ store: redisStore(client), version: '1', storeTimeout: 900 });
    origin = await serve(shop.app);
  });
  afterEach(async () => {
    await shop.cache.close();
    client.disconnect();
    await redis.stop();
  });

  async function pageOnceItSays(words) {
    for (; ; await sleep(50)) {
      const { text } = await visit(origin, '/_cache');
      if (text.includes(words)) return text;
    }
  }
  const purge = () =>
    fetch(`${origin}/_cache`, { method: 'POST', headers: { origin }, body: 'tag=a' });

  test('it says that it is healthy, down and back, and what a purge then reaches', async () => {
    const before = await pageOnceItSays('The shared store is healthy');
    expect(before).toContain('Reaches every process');
    expect(before).not.toContain('is back');

    await redis.pause();
    await pageOnceItSays('The shared store is not answering');
    const during = await (await purge()).text();
    expect(during).toContain('sends it again when the store is back');
    expect(during).not.toMatch(/Try again|Reaches every process|is healthy/);

    redis.resume();
    const after = await pageOnceItSays('No purge is waiting');
    expect(after).toMatch(/is healthy.*The shared store is back.*Reaches every process/s);
    expect(await client.keys('*purge:*')).not.toEqual([]);
  });

  test('one that has become read-only is not called healthy', async () => {
    await pageOnceItSays('The shared store is healthy');
    await client.acl('SETUSER', 'default', '-@write');
    expect((await purge()).status).toBe(502);
    const { text } = await visit(origin, '/_cache');
    expect(text).toContain('refuses writes');
    expect(text).not.toMatch(/Reaches every process|is healthy/);
  });
});
