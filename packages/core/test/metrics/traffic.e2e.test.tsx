import { wrapHandler } from '@ssr-cache/core';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { describeWith } from '#test/programs';
import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { Registry } from 'prom-client';
import { sumOf } from './support';

const Card = cached(({ url }) => <p>{url.length}</p>, { name: 'The "best" card', key: () => 1 });
const agent = new Agent({ keepAlive: true });
let server;
afterEach(() => server?.close().closeAllConnections());

async function start(config) {
  const app = (req, res) => res.end(renderToString(<Card url={req.url} />));
  const handler = wrapHandler(app, { registry: new Registry(), verify: 0, ...config });
  await once((server = createServer(handler).listen(0, '127.0.0.1')), 'listening');
  const { port } = server.address();
  return async (path, headers = {}) => {
    const [response] = await once(
      get({ host: '127.0.0.1', port, path, headers, agent }),
      'response',
    );
    return text(response);
  };
}

const seriesIn = (scrape) => scrape.match(/^ssr_cache_.*(?= )/gm);

describeWith('promtool')('a scrape', () => {
  test('parses with backslashes in a rule and a quote in a name', async () => {
    const request = await start({ pages: [{ path: /^\/p\/\d+\\?$/, ttl: '1m' }] });
    for (const path of ['/p/1', '/p/1', '/p/2']) await request(path);
    const input = await request('/metrics');
    expect(sumOf(input, 'ssr_cache_requests_total', '\\\\d+\\\\\\\\?', '"hit"')).toBe(1);
    expect(sumOf(input, 'ssr_cache_requests_total', 'The \\"best\\" card', '"hit"')).toBe(1);
    const { status, stderr } = spawnSync('promtool', ['check', 'metrics'], { input });
    expect([status, String(stderr)]).toEqual([0, '']);
  });
});

test('5,000 URLs are counted exactly, in the same series as the first 20', async () => {
  const request = await start({ pages: [{ path: '/p/:id', ttl: '1m' }], maxBytes: 200_000 });
  async function visit(from, to) {
    for (let n = from; n < to; n++) {
      const headers = n % 10 === 0 ? { cookie: `c${n}=1` } : {};
      await request(n % 2 === 0 ? `/p/${n}?q=${n}` : `/other/${n}`, headers);
    }
    return request('/metrics');
  }
  const early = await visit(0, 20);
  const late = await visit(20, 5000);
  // A rule that is never hit comes to give one more reason.
  const others = seriesIn(late).filter((series) => !series.includes('reason="first-sight"'));
  expect(others).toEqual(seriesIn(early));

  const count = (...labels) => sumOf(late, 'ssr_cache_requests_total', ...labels);
  expect([count('"page"', '"miss"'), count('"page"', '"bypass"'), count('"page"')]).toEqual([
    2000, 500, 2500,
  ]);
  expect(count('"component"')).toBe(5000);
  expect(sumOf(late, 'ssr_cache_bypasses_total', 'reason="cookie"')).toBe(500);
}, 120_000);

test('the workers of a cluster are aggregated', async () => {
  const fixture = join(__dirname, 'cluster-fixture.js');
  const { stdout } = await promisify(execFile)(process.execPath, [fixture]);
  expect(sumOf(stdout, 'ssr_cache_requests_total', '"hit"')).toBe(4);
  expect(sumOf(stdout, 'ssr_cache_render_duration_seconds_count')).toBe(2);
  expect(sumOf(stdout, 'ssr_cache_entries')).toBe(2);
});
