// The React Router, MUI and SQLite example end to end: its front page, as each layer is added.
const assert = require('node:assert');
const { isPageHit, startShop, withoutNonce } = require('../../apps/example-router/test/shop.cjs');
const { runInRouterShop } = require('../../scripts/router-shop');
const { median } = require('../support/median');
const { cpuPerRequest } = require('./measure');

const LEVELS = { off: 'no cache', data: 'data', components: '+ components', pages: '+ pages' };
const VISITORS = { guest: 'A guest', member: "A member's first view" };
const WARM_UP_ROUNDS = 4;
const ROUNDS = 5;
/** Of the server's CPU. */
const ROUND_US = 700_000;

/** Checks that all shops give one page, and that the caches are what answers. */
async function check(shops) {
  for (const name of [undefined, `Ada ${Date.now()}`]) {
    const pages = [];
    for (const shop of Object.values(shops)) {
      pages.push(withoutNonce(await shop.visit('/', name && (await shop.logIn(name)))));
    }
    for (const page of pages) assert.deepEqual(page, pages[0]);
  }
  assert((await shops.data.hits('data')) > 0);
  assert((await shops.components.hits('component')) > 0);
  assert(isPageHit(await shops.pages.visit('/')));
}

/** One round for each contender in turn. Its last cost says how many requests fill a round. */
async function runRounds(contenders, rounds) {
  for (let round = 0; round < rounds; round++) {
    for (const { shop, visitor, samples } of contenders) {
      const requests = Math.ceil(ROUND_US / (samples.at(-1) ?? 20_000));
      samples.push(await cpuPerRequest(shop, visitor, requests));
    }
  }
}

function report(title, contenders) {
  const medians = contenders.map(({ samples }) => median(samples.slice(-ROUNDS)));
  const rows = contenders.map(({ level }, index) => [
    LEVELS[level],
    {
      'CPU µs a request': Math.round(medians[index]),
      'times cheaper': Number((medians[0] / medians[index]).toFixed(2)),
    },
  ]);
  console.log(title);
  console.table(Object.fromEntries(rows));
}

async function compare(shops) {
  const contenders = Object.keys(VISITORS).flatMap((visitor) =>
    Object.entries(shops).map(([level, shop]) => ({ visitor, level, shop, samples: [] })),
  );
  await runRounds(contenders, WARM_UP_ROUNDS);
  await check(shops);
  await runRounds(contenders, ROUNDS);
  const size = Math.round((await shops.off.visit('/')).body.length / 1000);
  for (const [visitor, title] of Object.entries(VISITORS)) {
    const own = contenders.filter((contender) => contender.visitor === visitor);
    report(`${title}, ${size} kB page, uncompressed`, own);
  }
}

async function main() {
  runInRouterShop('build');
  const shops = {};
  try {
    const preload = ['--require', require.resolve('../example/report-cpu')];
    for (const level of Object.keys(LEVELS)) shops[level] = await startShop(level, preload);
    await compare(shops);
  } finally {
    for (const shop of Object.values(shops)) shop.stop();
  }
}

void main();
