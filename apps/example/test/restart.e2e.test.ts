// Real processes of the shop on one Redis.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import request from 'supertest';
import { describeWith } from '#test/programs';
import { startRedis } from '#test/store-servers';
import { build } from '../build';

const SHOWING = ['/', '/products/4', '/products/16', '/picks', '/fragments/products/4'];

describeWith('redis-server')('with Redis', () => {
  const running = [];
  let outdir, redis;
  beforeAll(() => {
    // There, so that what is built finds its dependencies.
    const parent = join(__dirname, '../../../node_modules/.cache');
    mkdirSync(parent, { recursive: true });
    outdir = mkdtempSync(join(parent, 'ssr-cache-example-'));
    build({ outdir });
  });
  beforeEach(async () => (redis = await startRedis()));
  afterEach(() => {
    for (const child of running.splice(0)) child.kill();
    return redis.stop();
  });
  afterAll(() => rmSync(outdir, { recursive: true }));

  async function startProcess() {
    const settings = { PORT: '0', HOST: '', CACHING: '', REDIS_URL: redis.url };
    const env = { ...process.env, NODE_ENV: 'production', ...settings };
    const child = spawn(process.execPath, [join(outdir, 'server/main.js')], { env });
    running.push(child);
    const [origin] = /http:\S+/.exec((await once(child.stdout, 'data')).toString());
    const get = (path, cookie = '') => request(origin).get(path).set({ host: 'shop.test', cookie });
    async function setPrice(price) {
      const agent = request.agent(origin);
      await agent.post('/login').type('form').send({ name: 'Ann' });
      return agent.post('/products/4/price').type('form').send({ price });
    }
    // It has reached Redis by the time that it has read a price.
    await get('/products/4');
    return { get, setPrice, stop: () => child.kill() };
  }

  const priceOn = ({ text }) => /"id":4,[^}]*"price":(\d+)/.exec(text)[1];
  const pricesIn = async (shop, cookie?) =>
    (await Promise.all(SHOWING.map((path) => shop.get(path, cookie)))).map(priceOn);

  test('a changed price is the same on every page, in every process and after a restart', async () => {
    const [first, second] = [await startProcess(), await startProcess()];
    expect((await first.setPrice('12.34')).status).toBe(303);
    expect(priceOn(await first.get('/products/4'))).toBe('1234');
    while (priceOn(await second.get('/products/4')) !== '1234') await sleep(50);
    first.stop();

    const changed = SHOWING.map(() => '1234');
    for (const shop of [await startProcess(), second]) {
      expect(await pricesIn(shop)).toEqual(changed);
      expect(await pricesIn(shop, 'locale=de')).toEqual(changed);
      expect((await shop.get('/')).headers['cache-status']).toMatch(/; hit/);
    }
  });

  test('while it is down, pages are served and a new price is refused', async () => {
    const shop = await startProcess();
    await shop.setPrice('12.34');
    await redis.kill();
    const refused = await shop.setPrice('5');
    expect([refused.status, refused.text]).toEqual([503, expect.stringContaining('not be saved')]);
    expect(await pricesIn(shop)).toEqual(SHOWING.map(() => '1234'));
  });
});
