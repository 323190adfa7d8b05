// Whole visits to the Next storefront, cached against uncached. `VISITS=20` makes a short trial.
const assert = require('node:assert');
const { buildStorefront } = require('../../apps/example-next/storefront/build');
const { compareFleets } = require('./compare-fleets');

const VISITS = Number(process.env.VISITS || 200);
const TITLES = { on: 'With a proxy', off: 'Without a proxy' };

async function main() {
  assert(Number.isInteger(VISITS) && VISITS > 0, 'VISITS must be a whole number above 0.');
  for (const [proxy, title] of Object.entries(TITLES)) {
    console.log(`\n${title}`);
    buildStorefront({ PROXY: proxy }, 'pipe');
    await compareFleets(proxy, VISITS);
  }
}

void main();
