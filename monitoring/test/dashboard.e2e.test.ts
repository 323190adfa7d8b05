import { redisStore } from '@ssr-cache/core/redis';
import { describeWith, freePort } from '#test/programs';
import { startRedis } from '#test/store-servers';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { useShops } from '../../apps/example/test/support';
import dashboard from '../dashboard.json';

const VARIABLES = { $job: 'shop', $instance: '.*', $__rate_interval: '1m' };
const fillIn = (query) => query.replace(/\$\w+/g, (name) => VARIABLES[name]);

describeWith('prometheus', 'redis-server')('a Prometheus that scrapes the example', () => {
  const startShop = useShops();
  const cleanUps = [];
  afterAll(async () => {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  });

  /** Gives a function that asks its API, and gives `undefined` while it is starting. */
  async function startPrometheus(origin) {
    const directory = mkdtempSync(join(tmpdir(), 'ssr-cache-prometheus-'));
    const config = {
      global: { scrape_interval: '1s' },
      rule_files: [join(__dirname, '../alerts.yml')],
      scrape_configs: [{ job_name: 'shop', static_configs: [{ targets: [new URL(origin).host] }] }],
    };
    writeFileSync(join(directory, 'config.yml'), JSON.stringify(config));
    const address = `127.0.0.1:${await freePort()}`;
    const flags = ['--config.file=config.yml', '--storage.tsdb.path=data'];
    const child = spawn('prometheus', [...flags, `--web.listen-address=${address}`], {
      cwd: directory,
      stdio: 'ignore',
    });
    const exited = once(child, 'exit');
    cleanUps.push(async () => {
      child.kill('SIGKILL');
      await exited;
      rmSync(directory, { recursive: true });
    });
    return (path, parameters) =>
      fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`)
        .then((response) => response.json())
        .catch(() => undefined);
  }

  /** Hits, misses, a bypass, a miss that is not stored, and a purge. */
  async function makeTraffic({ origin, cache }) {
    const unstored = [`/products/1?at=${Date.now()}`, { method: 'HEAD' }];
    const requests = [['/'], ['/'], unstored, ['/', { method: 'POST' }]];
    for (const [path, options] of requests) await (await fetch(origin + path, options)).text();
    await cache.invalidate({ tags: ['product:1'] }).catch(() => {});
  }

  test('gives a number for each query of the dashboard', async () => {
    const redis = await startRedis();
    const client = new Redis(redis.url).on('error', () => {});
    cleanUps.push(redis.stop, () => client.disconnect());
    const shop = await startShop({ store: redisStore(client) });
    const ask = await startPrometheus(shop.origin);

    async function hasNumber(query) {
      const answer = await ask('query', { query: fillIn(query) });
      return answer?.data?.result.some(({ value }) => Number.isFinite(Number(value[1])));
    }
    let empty = dashboard.panels.flatMap((panel) => panel.targets.map(({ expr }) => expr));
    expect(empty.length).toBeGreaterThan(dashboard.panels.length);
    // A rate needs two scrapes, and the first comes some seconds after the start.
    for (const deadline = Date.now() + 90_000; empty.length > 0 && Date.now() < deadline;) {
      await makeTraffic(shop);
      await sleep(500);
      const answered = await Promise.all(empty.map(hasNumber));
      empty = empty.filter((_query, index) => !answered[index]);
    }
    expect(empty).toEqual([]);

    for (const { query } of dashboard.templating.list.filter(({ type }) => type === 'query')) {
      const [, series, label] = /^label_values\((.*), (\w+)\)$/.exec(fillIn(query));
      expect((await ask(`label/${label}/values`, { 'match[]': series })).data).toHaveLength(1);
    }
  }, 120_000);
});
