// Do the time and memory of a miss grow in step with its size?
const assert = require('node:assert');
const { createCache } = require('@ssr-cache/core');
const { cached } = require('@ssr-cache/core/react');
const { renderToString } = require('@ssr-cache/core/server');
const { Registry } = require('prom-client');
const { createElement: h, useId } = require('react');
const plain = require('react-dom/server');
const { median } = require('../support/median');

const ROUNDS = 15;
const HEAP_NOISE_BYTES = 256 * 1024;

const times = (length, make) => Array.from({ length }, (_, key) => make(key));
const Row = ({ id = 'row' }) =>
  h('li', null, h('label', { htmlFor: id }, 'Text'), h('input', { id }));
const RowWithId = () => Row({ id: useId() });

function list(Item) {
  const List = cached(
    ({ size }) =>
      h(
        'ul',
        null,
        times(size, (key) => h(Item, { key })),
      ),
    {
      name: 'List',
    },
  );
  return (size) => h(List, { size });
}

const Reply = cached(
  ({ size }) => h('div', null, h(Row), size > 1 && h(Reply, { size: size - 1 })),
  {
    name: 'Reply',
  },
);

const SHAPES = [
  { label: 'elements', usual: 500, page: list(Row) },
  { label: 'useId calls', usual: 400, page: list(RowWithId) },
  { label: 'nested cached components', usual: 12, page: (size) => h(Reply, { size }) },
];

function heapUsed() {
  global.gc();
  return process.memoryUsage().heapUsed;
}

/** The memory is what is held at the end of the render, when all recordings are still open. */
function measureMiss(page) {
  const cache = createCache({ registry: new Registry() });
  const start = performance.now();
  const html = renderToString(page, { cache });
  const ms = performance.now() - start;
  assert.ok(html === plain.renderToString(page), 'wrong page');

  void cache.clear();
  let held;
  renderToString([page, h(() => void (held = heapUsed()))], { cache });
  void cache.clear();
  return { ms, bytes: held - heapUsed() };
}

function reportMisses() {
  console.log('\nA miss of ten times the usual size, as a multiple of the usual one');
  for (const { label, usual, page } of SHAPES) {
    const rounds = times(2 * ROUNDS, () =>
      [usual, 10 * usual].map((size) => measureMiss(page(size))),
    );
    const warm = rounds.slice(ROUNDS);
    const ratio = (field) => median(warm.map(([small, large]) => large[field] / small[field]));
    const isMeasurable = median(warm.map(([, large]) => large.bytes)) >= HEAP_NOISE_BYTES;
    const memory = isMeasurable
      ? `${ratio('bytes').toFixed(1)}x the memory`
      : 'too little memory to measure';
    const figures = `${ratio('ms').toFixed(1)}x the time, ${memory}`;
    console.log(`  ${`${10 * usual} ${label}`.padEnd(32)}${figures}`);
  }
}

module.exports = { reportMisses };
