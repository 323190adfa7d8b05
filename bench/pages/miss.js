// Server CPU for a miss, against the same request with no cache.
const assert = require('node:assert');
const { startRedis } = require('../../test/support/store-servers');
const { median } = require('../support/median');
const { load } = require('./client');
const { isOnPath, startNode } = require('./contenders');

const ROUNDS = Number(process.env.ROUNDS || 15);
const REQUESTS = 100;
/** Past the 1,000 pages after which the cache knows that a rule is not hit. */
const WARM_UP_ROUNDS = 11;
/** With a hit on so many of its pages, a rule goes on storing each at once. */
const HITS = 15;

/** `work` is what the app does for a page. The less it does, the more the cache's share shows. */
const APPS = [
  { work: 'stream', bytes: 140_000, label: 'streams 140 kB, nonce, gzip' },
  { work: 'router', bytes: 140_000, label: 'the same through React Router' },
  { work: 'render', bytes: 60_000, label: 'renders 59 kB with React' },
  { work: 'send', bytes: 60_000, label: 'sends 59 kB that it has' },
];

const CONTENDERS = [
  { title: 'no cache', rule: 'none' },
  { title: 'stored', rule: 'guests', isHit: true },
  { title: 'stored, Redis', rule: 'guests', isHit: true, usesRedis: true },
  { title: 'never hit', rule: 'guests' },
  { title: 'never hit, Redis', rule: 'guests', usesRedis: true },
  { title: 'members never hit', rule: 'members' },
];

let serial = 0;

async function measure({ server, rule, isHit }, isWarm) {
  const first = serial;
  serial += REQUESTS;
  const pathOf = (index) => `/products/${rule === 'members' ? 1 : first + index}`;
  const before = await server.usage();
  await load(server.port, REQUESTS, pathOf);
  const after = await server.usage();
  assert.equal(after.renders - before.renders, REQUESTS, 'not all were misses');
  const unstored = isHit || rule === 'none' ? 0 : REQUESTS;
  if (isWarm) assert.equal(after.unstored - before.unstored, unstored, 'others were stored');
  if (isHit) await load(server.port, HITS, pathOf);
  return (after.cpuMicros - before.cpuMicros) / REQUESTS;
}

async function rowFor({ work, bytes }, redis) {
  const contenders = [];
  try {
    for (const each of CONTENDERS.filter(({ usesRedis }) => redis || !usesRedis)) {
      const server = await startNode(
        'miss',
        bytes,
        work,
        each.rule,
        each.usesRedis ? redis.url : '',
      );
      contenders.push({ ...each, server, rounds: [] });
    }
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (const contender of contenders) {
        const micros = await measure(contender, round >= 0);
        if (round >= 0) contender.rounds.push(micros);
      }
    }
  } finally {
    for (const { server } of contenders) server.stop();
  }
  const [plain, ...cached] = contenders;
  const ratioOf = ({ rounds }) =>
    median(rounds.map((micros, round) => micros / plain.rounds[round]));
  const ratios = cached.map((each) => [each.title, Number(ratioOf(each).toFixed(2))]);
  return { 'no cache, µs': Math.round(median(plain.rounds)), ...Object.fromEntries(ratios) };
}

/** `only` names the work of the one app to measure. */
async function compareMisses(only) {
  const redis = isOnPath('redis-server') ? await startRedis() : undefined;
  const rows = {};
  try {
    for (const app of APPS.filter(({ work }) => !only || work === only)) {
      rows[app.label] = await rowFor(app, redis);
    }
  } finally {
    await redis?.stop();
  }
  console.log('\nServer CPU for a miss in Express, as a multiple of no cache');
  console.table(rows);
}

module.exports = { compareMisses };
