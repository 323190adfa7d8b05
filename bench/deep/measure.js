// One shop: a whole render with its providers and its CSS, under the cache's default options.
const assert = require('node:assert');
const { createCache } = require('@ssr-cache/core');
const { cached } = require('@ssr-cache/core/react');
const ours = require('@ssr-cache/core/server');
const { Registry } = require('prom-client');
const plain = require('react-dom/server');
const { claimedMs } = require('../support/claimed');
const { median } = require('../support/median');
const { loadShops } = require('./shops');

const WARM_UP_PAGES = 400;
const ROUNDS = 7;
/** Short turns share the machine's moods evenly. A round is long enough to hold rare costs too. */
const TURNS_PER_ROUND = 8;
const TURN_MS = 40;
const COLD_CACHES = 5;
const COLD_PAGES = 20;
const MEMORY_CARDS = 280;

async function main(name) {
  const { SHOPS, pageOf, visitor, load } = await loadShops();
  const shop = SHOPS[name];
  let serial = 0;

  function server(options, key) {
    if (!options) return { pages: 0, Card: shop.Card, render: plain.renderToString };
    const registry = new Registry();
    const cache = createCache({ registry, ...options });
    const render = (tree) => ours.renderToString(tree, { cache });
    return { cache, registry, pages: 0, Card: cached(shop.Card, { name: 'Card', key }), render };
  }

  /** The visitor's data is made before the clock starts. */
  async function serve(side, who = visitor((serial += 1))) {
    const { Card, render } = side;
    side.pages += 1;
    const loaded = await load(who);
    const start = performance.now();
    const { tree, finish } = pageOf(shop, Card, { ...who, loaded });
    const page = finish(render(tree));
    // V8 joins a string's pieces only when it is read.
    assert.ok(page.indexOf('</main>') > 0);
    return { page, ms: performance.now() - start };
  }

  const base = server();

  async function check(contender) {
    const who = visitor((serial += 1));
    assert.ok((await serve(contender, who)).page === (await serve(base, who)).page, 'wrong page');
  }

  async function meanMs(side) {
    let [spent, count] = [0, 0];
    for (; spent < TURN_MS; count++) spent += (await serve(side)).ms;
    return spent / count;
  }

  async function race(contender) {
    for (let page = 0; page < WARM_UP_PAGES; page++) {
      await (page % 40 === 0 ? check(contender) : serve(contender));
    }
    const rounds = [];
    for (let round = -1; round < ROUNDS; round++) {
      const pair = [0, 0];
      for (let turn = 0; turn < TURNS_PER_ROUND; turn++) {
        for (const side of turn % 2 === 0 ? [0, 1] : [1, 0]) {
          pair[side] += (await meanMs([base, contender][side])) / TURNS_PER_ROUND;
        }
      }
      if (round >= 0) rounds.push(pair);
    }
    await check(contender);
    const plainMs = median(rounds.map(([ms]) => ms));
    const speedUp = median(rounds.map(([without, withCache]) => without / withCache));
    const measuredMs = contender.pages * plainMs * (1 - 1 / speedUp);
    return { plainMs, speedUp, claim: (await claimedMs(contender.registry)) / measuredMs };
  }

  /** The dearest of a new cache's first pages. Each is the median over several caches. */
  async function coldCost() {
    const costs = Array.from({ length: COLD_PAGES }, () => []);
    for (let count = 0; count < COLD_CACHES; count++) {
      const cold = server({ deep: true });
      for (const each of costs) each.push((await serve(cold)).ms / (await serve(base)).ms);
    }
    return Math.max(...costs.map(median));
  }

  function heapUsed() {
    global.gc();
    return process.memoryUsage().heapUsed;
  }

  /** What clearing a filled cache frees, over what it had booked. */
  async function heldOverBooked() {
    const filled = server({ deep: true, verify: 0 });
    const { products, ...who } = visitor(0, MEMORY_CARDS);
    for (const product of [...products, ...products])
      await serve(filled, { ...who, products: [product] });
    const [booked, before] = [filled.cache.stats().bytes, heapUsed()];
    await filled.cache.clear();
    return (before - heapUsed()) / booked;
  }

  const { plainMs, speedUp: deep, claim } = await race(server({ deep: true }));
  const { speedUp: keyed } = await race(server({ deep: true }, ({ product }) => product.id));
  const cold = await coldCost();
  return { plainMs, deep, keyed, claim, cold, memory: await heldOverBooked() };
}

main(process.argv[2]).then((result) => process.send(result, () => process.exit()));
