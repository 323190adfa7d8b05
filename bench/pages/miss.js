// Server CPU for a request that is stored and never asked for again, against the same with no cache.
const assert = require('node:assert');
const { startRedis } = require('../../test/support/store-servers');
const { median } = require('../support/median');
const { load } = require('./client');
const { isOnPath, startNode } = require('./contenders');
const { checkPage } = require('./cpu');
const { catalogue } = require('./page');

const ROUNDS = 15;
const REQUESTS = 200;
const BYTES = 60_000;

/** `work` is what the app does for a page. The less it does, the more the cache's share shows. */
const APPS = [
  { work: 'render', label: 'renders the page with React' },
  { work: 'send', label: 'sends a string that it has' },
];

let serial = 0;

async function measure(server) {
  const before = await server.usage();
  await load(server.port, REQUESTS, () => `/products/${++serial}`);
  const after = await server.usage();
  assert.equal(after.renders - before.renders, REQUESTS, 'not all were misses');
  assert.equal(after.unstored, 0, 'not all were stored');
  return (after.cpuMicros - before.cpuMicros) / REQUESTS;
}

async function compareOn({ work, label }, redis) {
  const kinds = [['none'], ['memory'], ...(redis ? [['redis', redis.url]] : [])];
  const servers = await Promise.all(kinds.map((kind) => startNode('miss', BYTES, work, ...kind)));
  const rounds = servers.map(() => []);
  try {
    for (const server of servers) await checkPage({ ...server, label }, catalogue(BYTES)());
    for (let round = -ROUNDS; round < ROUNDS; round++) {
      for (const [index, server] of servers.entries()) {
        const micros = await measure(server);
        if (round >= 0) rounds[index].push(micros);
      }
    }
  } finally {
    for (const server of servers) server.stop();
  }
  const [plain, ...cached] = rounds;
  const ratios = cached.map((all) => median(all.map((micros, round) => micros / plain[round])));
  const figures = ratios.map((ratio) => `${ratio.toFixed(2)}x`.padStart(10)).join('');
  console.log(`  ${label.padEnd(30)}${median(plain).toFixed(0).padStart(7)} µs${figures}`);
}

async function compareMisses() {
  const redis = isOnPath('redis-server') ? await startRedis() : undefined;
  console.log('\nServer CPU for a miss on a 59 kB page in Express, as a multiple of no cache');
  console.log(`  ${'The app'.padEnd(30)}  no cache    memory${redis ? '     Redis' : ''}`);
  try {
    for (const app of APPS) await compareOn(app, redis);
  } finally {
    await redis?.stop();
  }
}

module.exports = { compareMisses };
