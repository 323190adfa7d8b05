// The part of the contract that needs two caches on one Redis.
import { addTags, getCache } from '@ssr-cache/core';
import { redisStore } from '@ssr-cache/core/redis';
import { describeWith } from '#test/programs';
import { startRedis } from '#test/store-servers';
import { Redis } from 'ioredis';
import { afterTest, LONG_TEXT, until } from '../../packages/core/test/pages/support';
import { SERVERS, startApp } from './sites';

describeWith('redis-server')('two replicas on Redis', () => {
  let redis;
  beforeAll(async () => (redis = await startRedis()));
  afterAll(() => redis.stop());

  async function startFleet(server) {
    let price = 1;
    async function page({ method }) {
      addTags('price');
      if (method === 'POST') {
        price += 1;
        await getCache().invalidate({ tags: ['price'] });
      }
      return { body: `${price} ${LONG_TEXT}` };
    }
    async function startReplica() {
      const client = new Redis(redis.port, redis.host);
      afterTest(() => client.disconnect());
      await client.ping();
      const config = { store: redisStore(client), version: '1', storeTimeout: '5s' };
      return startApp(
        server,
        { page, after: () => ({ 'x-late': '1' }) },
        { key: () => 'all', trustKey: true },
        config,
      );
    }
    await redis.ask('FLUSHALL');
    return [await startReplica(), await startReplica()];
  }

  describe.each(SERVERS)('%s', (_name, server) => {
    test('share a page, a purge and a write', async () => {
      const [first, second] = await startFleet(server);
      // A path for each try, since a miss here would be stored here.
      let tries = 0;
      const isShared = async (path = `/${++tries}`) => {
        await first.visit(path);
        return (await second.visit(path)) === 'hit';
      };
      await until(isShared);
      const path = `/${tries}`;
      expect(second.renders).toBe(tries - 1);

      const { headers } = await first.get('/price', {}, { method: 'POST' });
      const cookie = headers['set-cookie'][0].split(';')[0];
      expect(await second.visit(path, { cookie })).toBe('bypass');
      expect(await second.visit(path)).toBe('miss');
    });
  });
});
