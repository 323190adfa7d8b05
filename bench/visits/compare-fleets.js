// One whole run, for a storefront that has been built.
const { startShop } = require('../example/shops');
const { checkComparison, createTallies } = require('./compare');
const { SERVER, startFleet } = require('./fleet');
const { measureCartPage, measureKinds, replayBlocks } = require('./measure');
const { recordVisits } = require('./record');
const { outcomeOf } = require('./replay');
const { printCartPage, printCpu, printKinds, printOutcomes, printTally } = require('./report');

/** A server of its own, so that recording warms neither fleet. */
async function record(proxy) {
  const shop = await startShop(SERVER, 'off', { PROXY: proxy });
  try {
    return await recordVisits(shop.origin);
  } finally {
    shop.stop();
  }
}

async function replayAndCompare(fleets, recordings, count) {
  const blocks = [];
  const tallies = createTallies();
  for await (const { visits, uncached, cached } of replayBlocks(fleets, recordings, count)) {
    if (blocks.length === 0) checkComparison(uncached.answers);
    uncached.answers.forEach((expected, index) => tallies.add(expected, cached.answers[index]));
    const outcomes = cached.answers.map((answer) => ({
      kind: answer.request.kind,
      outcome: outcomeOf(answer),
    }));
    blocks.push({ visits, uncached: uncached.cpu, cached: cached.cpu, outcomes });
  }

  printTally('Cached against uncached', tallies.cached);
  printTally('Uncached against uncached', tallies.control);
  if (tallies.cached.differences.length > 0) process.exitCode = 1;
  return blocks;
}

async function compareFleets(proxy, count) {
  const recordings = await record(proxy);
  const sizes = recordings.map((recording) => recording.length).join(', ');
  console.log(`Recorded visits of ${sizes} requests. Static assets are left out on both sides.`);

  const fleets = {};
  try {
    fleets.uncached = await startFleet('off', proxy);
    fleets.cached = await startFleet('pages', proxy);
    const blocks = await replayAndCompare(fleets, recordings, count);
    printCpu(blocks);
    printOutcomes(blocks);
    printKinds(await measureKinds(fleets, recordings), recordings.length);
    printCartPage(await measureCartPage(fleets, recordings));
  } finally {
    for (const fleet of Object.values(fleets)) await fleet.stop();
  }
}

module.exports = { compareFleets, record };
