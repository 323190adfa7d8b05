// A hit in memory on 48 product rows, against JSON.parse of them and two other data caches.
require('../support/install');
const assert = require('node:assert');
const { cachedData, createCache } = require('@ssr-cache/core');
const { median } = require('../support/median');

const [ROUNDS, CALLS] = [21, 1000];

const loadRows = () =>
  Array.from({ length: 48 }, (_, id) => ({
    id,
    name: `Wool scarf ${id}`,
    description: `A soft scarf of woven wool for the winter, in the colour of series ${id}.`,
    price: { amount: 1999 + id, currency: 'EUR' },
    image: `/images/${id}.webp`,
    labels: ['wool', 'winter'],
    rating: 4.5,
    isInStock: id % 3 > 0,
  }));

async function createContenders(load) {
  const { cachified } = await import('@epic-web/cachified');
  const { BentoCache, bentostore } = await import('bentocache');
  const { memoryDriver } = await import('bentocache/drivers/memory');
  const json = JSON.stringify(loadRows());
  const map = new Map();
  const bento = new BentoCache({
    default: 'memory',
    stores: { memory: bentostore().useL1Layer(memoryDriver()) },
  });
  const getRows = cachedData(load, {
    name: 'rows',
    ttl: '1h',
    tags: ['rows'],
    cache: createCache(),
  });
  return {
    'JSON.parse': async () => JSON.parse(json),
    cachedData: () => getRows('scarves'),
    cachified: () => cachified({ key: 'scarves', cache: map, ttl: 3_600_000, getFreshValue: load }),
    bentocache: () => bento.getOrSet({ key: 'scarves', ttl: '1h', factory: load }),
  };
}

async function measure(get) {
  const start = performance.now();
  for (let call = 0; call < CALLS; call++) await get();
  return ((performance.now() - start) * 1000) / CALLS;
}

async function main() {
  let loads = 0;
  const contenders = await createContenders(() => {
    loads += 1;
    return loadRows();
  });
  const results = Object.entries(contenders).map(([name, get]) => ({ name, get, rounds: [] }));
  for (const result of results) {
    await result.get();
    assert.deepStrictEqual(await result.get(), loadRows());
    result.isShared = (await result.get()) === (await result.get());
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { get, rounds } of results) rounds.push(await measure(get));
  }
  assert.equal(loads, 3);

  console.log('A hit on 48 rows');
  for (const { name, rounds, isShared } of results) {
    const ratio = median(rounds.map((micros, round) => micros / results[0].rounds[round]));
    const figures = `${median(rounds).toFixed(1).padStart(7)} µs ${ratio.toFixed(2).padStart(6)}x`;
    console.log(`  ${name.padEnd(12)}${figures}${isShared ? '  (callers share one object)' : ''}`);
  }
}

main();
