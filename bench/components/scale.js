// Does a hit or a purge cost more in a large cache, and does memory stay within its budget?
const assert = require('node:assert');
const { createCache } = require('@ssr-cache/core');
const { cached } = require('@ssr-cache/core/react');
const { renderToString } = require('@ssr-cache/core/server');
const { Registry } = require('prom-client');
const { createElement: h } = require('react');
const { median } = require('../support/median');

const PAGE = 50;
const ENTRIES_PER_TAG = 10;

const Item = cached(({ id, text }) => h('li', { title: id }, h('b', null, text)), {
  name: 'Item',
  tags: ({ id }) => [`group:${Math.floor(id / ENTRIES_PER_TAG)}`],
});

function page(ids, text = 'item') {
  return ids.map((id) => h(Item, { key: id, id, text }));
}

/** Each page is shown twice, for a component whose keys never repeat would stop being stored. */
function fill(cache, count, text) {
  for (let from = 0; from < count; from += PAGE) {
    const ids = Array.from({ length: PAGE }, (_, index) => from + index);
    const html = renderToString(page(ids, text), { cache });
    assert.equal(renderToString(page(ids, text), { cache }), html);
  }
}

async function cpuMicros(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

function hitAll({ cache, size }, round) {
  const idsOf = (serial) =>
    Array.from({ length: PAGE }, (_, index) => ((serial * PAGE + index) * 7919) % size);
  const pages = Array.from({ length: 300 }, (_, index) => page(idsOf(round * 300 + index)));
  return cpuMicros(() => pages.forEach((each) => renderToString(each, { cache })));
}

function purgeSome({ cache }, round) {
  const tags = Array.from({ length: 100 }, (_, index) => `group:${round * 100 + index}`);
  return cpuMicros(() => cache.invalidate({ tags }));
}

async function reportFlatness() {
  const [small, large] = [10_000, 100_000].map((size) => {
    const cache = createCache({ maxBytes: 2 ** 30, registry: new Registry() });
    fill(cache, size);
    assert.equal(cache.stats().entries, size);
    return { cache, size };
  });
  console.log('\n100,000 entries and 10,000 tags, against a tenth of each');
  for (const [label, work] of Object.entries({ 'a hit': hitAll, 'a purge': purgeSome })) {
    const ratios = [];
    for (let round = 0; round < 9; round++) {
      ratios.push((await work(large, round)) / (await work(small, round)));
    }
    console.log(`  ${label} costs ${median(ratios).toFixed(2)}x`);
  }
}

function retainedBytes() {
  global.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

function reportMemory() {
  const before = retainedBytes();
  const cache = createCache({ registry: new Registry() });
  fill(cache, 1_000_000, 'A line of text that is about as long as a short description. '.repeat(3));
  const share = (retainedBytes() - before) / cache.stats().maxBytes;
  console.log(`\nAfter a million distinct props: ${share.toFixed(2)}x maxBytes is retained`);
}

module.exports = { reportFlatness, reportMemory };
