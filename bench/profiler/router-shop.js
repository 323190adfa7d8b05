// The React Router example with its caching taken out. What is measured is the server's CPU time.
const assert = require('node:assert/strict');
const edited = require('../../apps/example-router/test/edited-shop.cjs');
const { cpuOf } = require('../stack/measure');
const { concurrently } = require('../support/concurrently');
const { median } = require('../support/median');

const { following, profiling, startEditedShop, withoutCaching } = edited;

const PROFILE = 0.2;
const PROFILED_REQUESTS = 300;
const WARM_UP_ROUNDS = 4;
const ROUNDS = 5;
const REQUESTS_PER_ROUND = 60;

/** Starts an edited shop, with 40 members logged in. */
async function open(edits, execArgv) {
  const shop = await startEditedShop([withoutCaching, ...edits], execArgv);
  const names = Array.from({ length: 40 }, (_, index) => `Member ${index}`);
  return { ...shop, cookies: await Promise.all(names.map(shop.logIn)) };
}

/** Two requests in three are for the front page, and every other one is a member's. */
function browse(shop, requests, clients) {
  return concurrently(requests, clients, async (index) => {
    const n = index + 1;
    const path = n % 3 > 0 ? '/' : `/products/${1 + (n % 47)}`;
    const cookie = n % 2 > 0 ? shop.cookies[(n >> 1) % shop.cookies.length] : undefined;
    assert.equal((await shop.visit(path, cookie)).status, 200);
  });
}

async function profileWith(clients) {
  const shop = await open([profiling(PROFILE)]);
  try {
    await browse(shop, PROFILED_REQUESTS, clients);
    return await shop.profile();
  } finally {
    await shop.stop();
  }
}

/** The median CPU time of a round for each shop, over rounds in which they take turns. */
async function race(shops) {
  const times = shops.map(() => []);
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [index, shop] of shops.entries()) {
      const before = await cpuOf(shop);
      await browse(shop, REQUESTS_PER_ROUND, 1);
      if (round >= 0) times[index].push((await cpuOf(shop)) - before);
    }
  }
  return times.map(median);
}

async function cpuSavedBy(advice) {
  const preload = ['--require', require.resolve('../example/report-cpu')];
  const shops = [];
  try {
    shops.push(await open([], preload));
    shops.push(await open([following(advice)], preload));
    const [plain, advised] = await race(shops);
    assert.equal(await shops[1].frontPage(), await shops[0].frontPage());
    return 1 - advised / plain;
  } finally {
    for (const shop of shops) await shop.stop();
  }
}

/** All figures are shares of the server's CPU time. */
async function followInRouterShop() {
  const [alone, busy] = [await profileWith(1), await profileWith(8)];
  const [advice] = alone.components;
  return {
    advice,
    predicted: advice.savingShare * alone.renderShare,
    measured: await cpuSavedBy(advice),
    renderShares: [alone.renderShare, busy.renderShare],
  };
}

module.exports = { followInRouterShop };
