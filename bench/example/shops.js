// Builds and starts an example app, and measures its CPU time per request.
const assert = require('node:assert');
const { execFileSync, fork } = require('node:child_process');
const { once } = require('node:events');
const { Agent, get } = require('node:http');
const { join } = require('node:path');
const { buffer } = require('node:stream/consumers');
const { gunzipSync } = require('node:zlib');
const { median } = require('../support/median');

const root = join(__dirname, '..', '..');
const env = { ...process.env, NODE_ENV: 'production', PORT: '0', HOST: '', REDIS_URL: '' };
Object.assign(env, { TURBO_TELEMETRY_DISABLED: '1', NEXT_TELEMETRY_DISABLED: '1' });
env.SESSION_SECRET = 'one for all the servers';

const CONNECTIONS = 32;
const ROUNDS = 5;
const ROUND_MS = 500;
const WARM_UP_MS = 3000;
const USER_AGENT =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';

function buildApp(folder) {
  const turbo = [require.resolve('turbo/bin/turbo'), 'run', 'build', `--filter=./apps/${folder}`];
  execFileSync(process.execPath, turbo, { cwd: root, env, stdio: 'pipe' });
}

async function startShop(server, caching, settings = {}) {
  const child = fork(server, {
    env: { ...env, CACHING: caching, ...settings },
    execArgv: ['--require', join(__dirname, 'report-cpu.js')],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const origin = await new Promise((resolve, reject) => {
    child.once('exit', () => reject(new Error(`${server} did not start.`)));
    child.stdout.on('data', (text) => {
      const url = /The shop is at (\S+)/.exec(text)?.[1];
      if (url) resolve(url);
    });
  });
  const agent = new Agent({ keepAlive: true });
  return {
    origin,
    async request({ path, encoding, headers: more }) {
      const headers = { 'user-agent': USER_AGENT, 'accept-encoding': encoding, ...more };
      const [response] = await once(get(origin + path, { agent, headers }), 'response');
      assert.equal(response.statusCode, 200);
      return { headers: response.headers, bytes: await buffer(response) };
    },
    async cpu() {
      child.send('cpu');
      return (await once(child, 'message'))[0];
    },
    stop() {
      agent.destroy();
      child.kill();
    },
  };
}

/** A contender is `{ name, shop, path, encoding, headers? }`. This gives its answer once it is warm. */
async function read({ shop, ...request }) {
  await shop.request(request);
  const { headers, bytes } = await shop.request(request);
  return { headers, body: String(headers['content-encoding'] ? gunzipSync(bytes) : bytes) };
}

async function microsecondsPerRequest({ shop, ...request }, durationMs) {
  const before = await shop.cpu();
  const deadline = performance.now() + durationMs;
  let count = 0;
  const connection = async () => {
    for (; performance.now() < deadline; count++) await shop.request(request);
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return ((await shop.cpu()) - before) / count;
}

/** Prints the median of interleaved rounds, and how much cheaper each is than the first. */
async function compare(title, contenders, rounds = ROUNDS) {
  for (const contender of contenders) await microsecondsPerRequest(contender, WARM_UP_MS);
  const samples = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      samples[index].push(await microsecondsPerRequest(contender, ROUND_MS));
    }
  }
  const medians = samples.map(median);
  const rows = contenders.map(({ name }, index) => [
    name,
    {
      'CPU µs a request': Math.round(medians[index]),
      'times cheaper': Number((medians[0] / medians[index]).toFixed(2)),
    },
  ]);
  console.log(title);
  console.table(Object.fromEntries(rows));
}

/** Checks that the contenders give one page, and that the caches are what answers. */
async function checkCaching({ off, components, pages }) {
  const expected = (await read(off)).body;
  assert.equal((await read(components)).body, expected);
  const { headers, body } = await read(pages);
  assert.equal(body, expected);
  assert.match(headers['cache-status'], /; hit/);
  const metrics = (await read({ ...components, path: '/metrics' })).body;
  assert.match(metrics, /name="ProductCard",result="hit"\} [1-9]/);
  return expected;
}

/** Builds the app in `folder`, and runs `work` with one `server` for each level of caching. */
async function withShops(folder, server, work) {
  buildApp(folder);
  const shops = {};
  try {
    for (const level of ['off', 'components', 'pages'])
      shops[level] = await startShop(server, level);
    await work(shops);
  } finally {
    for (const shop of Object.values(shops)) shop.stop();
  }
}

module.exports = { buildApp, checkCaching, compare, read, startShop, withShops };
