// Four processes under load, with purges, while their store is paused and then restarted empty.
const { fork, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync } = require('node:fs');
const { Agent, get } = require('node:http');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');
const { startMemcached, startRedis } = require('../../test/support/store-servers');
const { DUE_AFTER_OUTAGE_MS, judge } = require('./judge');
const { PRODUCTS, priceIn, renderPage, writePrices } = require('./shop');

const WORKERS = 4;
const VISITORS = 16;
const PURGE_EVERY_MS = 100;
const CALM_MS = 4000;
const OUTAGE_MS = 2500;
const STORES = { 'redis-server': startRedis, memcached: startMemcached };

const agent = new Agent({ keepAlive: true });
const pick = (count) => Math.floor(Math.random() * count);

async function request(port, path) {
  const signal = AbortSignal.timeout(5000);
  const [res] = await once(get({ host: '127.0.0.1', port, path, agent, signal }), 'response');
  const body = await text(res);
  if (res.statusCode !== 200) throw new Error(`Status ${res.statusCode}`);
  return { body, isHit: /; hit/.test(res.headers['cache-status']) };
}

async function visit(run) {
  while (run.isServing) {
    const [worker, id, sentAt] = [pick(WORKERS), pick(PRODUCTS), performance.now()];
    try {
      const { body, isHit } = await request(run.ports[worker], `/products/${id}`);
      const price = priceIn(body);
      const isWhole = body === renderPage(id, price) && price <= run.prices[id];
      const answeredAt = performance.now();
      run.answers.push({ worker, id, price, isWhole, isHit, sentAt, answeredAt });
    } catch {
      run.failed += 1;
    }
  }
}

async function changePrice(run) {
  const [worker, id] = [pick(WORKERS), pick(PRODUCTS)];
  const price = ++run.prices[id];
  writePrices(run.pricesFile, run.prices);
  const sentAt = performance.now();
  try {
    const wasTaken = (await request(run.ports[worker], `/purge/${id}`)).body === 'taken';
    run.purges.push({ worker, id, price, wasTaken, sentAt, answeredAt: performance.now() });
  } catch {
    run.failed += 1;
  }
}

async function outage(run, begin, end) {
  const from = performance.now();
  await begin();
  await sleep(OUTAGE_MS);
  await end();
  run.outages.push({ from, to: performance.now() });
  await sleep(CALM_MS);
}

async function drive(run, server) {
  const visitors = Array.from({ length: VISITORS }, () => visit(run));
  const purger = setInterval(() => changePrice(run), PURGE_EVERY_MS);
  await sleep(CALM_MS);
  await outage(run, server.pause, server.resume);
  await outage(run, server.kill, server.start);
  clearInterval(purger);
  await sleep(DUE_AFTER_OUTAGE_MS);
  run.isServing = false;
  await Promise.all(visitors);
}

async function measure(program) {
  const server = await STORES[program]();
  const directory = mkdtempSync(join(tmpdir(), 'ssr-cache-fleet-'));
  const pricesFile = join(directory, 'prices.json');
  const prices = Array(PRODUCTS).fill(1);
  writePrices(pricesFile, prices);
  const settings = JSON.stringify({ program, address: server.address, pricesFile });
  const workers = Array.from({ length: WORKERS }, () =>
    fork(join(__dirname, 'worker'), [settings]),
  );
  try {
    const portOf = async (worker) => (await once(worker, 'message'))[0].port;
    const ports = await Promise.all(workers.map(portOf));
    const records = { answers: [], purges: [], outages: [], failed: 0 };
    const run = { ...records, workers: WORKERS, ports, prices, pricesFile, isServing: true };
    await drive(run, server);
    return judge(run);
  } finally {
    workers.forEach((worker) => worker.kill());
    await server.stop();
    rmSync(directory, { recursive: true });
  }
}

async function main() {
  console.log(`${WORKERS} processes; the store is paused, then killed, for ${OUTAGE_MS} ms each`);
  const table = {};
  for (const program of Object.keys(STORES)) {
    if (spawnSync(program, ['--version']).error) {
      console.log(`Skipped: ${program} is not on PATH. Install with: apt-get install ${program}`);
      continue;
    }
    const figures = await measure(program);
    for (const [row, value] of Object.entries(figures)) (table[row] ??= {})[program] = value;
    if (figures['failed requests'] > 0 || figures['wrong bodies'] > 0) process.exitCode = 1;
  }
  console.table(table);
  agent.destroy();
}

void main();
