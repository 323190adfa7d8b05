// Do the time and memory of a miss grow in step with its size?
const assert = require('node:assert');
const { createCache } = require('@ssr-cache/core');
const { cached } = require('@ssr-cache/core/react');
const { renderToString } = require('@ssr-cache/core/server');
const { Registry } = require('prom-client');
const { createElement: h, useId } = require('react');
const plain = require('react-dom/server');
const { median } = require('../support/median');

const TIME_ROUNDS = 15;
const MEMORY_ROUNDS = 3;
/** One miss holds less than the heap's size wavers by. */
const COPIES = 40;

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
  return (size, copy) => h(List, { size, copy });
}

const Reply = cached(
  ({ size, copy }) => h('div', null, h(Row), size > 1 && h(Reply, { size: size - 1, copy })),
  {
    name: 'Reply',
  },
);

const SHAPES = [
  { label: 'elements', usual: 500, page: list(Row) },
  { label: 'useId calls', usual: 400, page: list(RowWithId) },
  { label: 'nested cached components', usual: 12, page: (size, copy) => h(Reply, { size, copy }) },
];

function heapUsed() {
  global.gc();
  return process.memoryUsage().heapUsed;
}

function msOfMiss(page) {
  const cache = createCache({ registry: new Registry() });
  const start = performance.now();
  const html = renderToString(page, { cache });
  const ms = performance.now() - start;
  assert.ok(html === plain.renderToString(page), 'wrong page');
  return ms;
}

/** What is held at the end of the render, when all recordings are still open. */
function bytesOfMisses(pages) {
  const cache = createCache({ registry: new Registry() });
  let held;
  renderToString([pages, h(() => void (held = heapUsed()))], { cache });
  void cache.clear();
  return held - heapUsed();
}

/** The median of the later rounds, for the code is still being compiled in the first. */
function growthOf(measure, usual, rounds) {
  const ratios = times(2 * rounds, () => measure(10 * usual) / measure(usual));
  return `${median(ratios.slice(rounds)).toFixed(1)}x`;
}

function reportMisses() {
  console.log('\nA miss of ten times the usual size, as a multiple of the usual one');
  for (const { label, usual, page } of SHAPES) {
    const time = growthOf((size) => msOfMiss(page(size)), usual, TIME_ROUNDS);
    const copies = (size) => times(COPIES, (copy) => page(size, copy));
    const memory = growthOf((size) => bytesOfMisses(copies(size)), usual, MEMORY_ROUNDS);
    console.log(`  ${`${10 * usual} ${label}`.padEnd(32)}${time} the time, ${memory} the memory`);
  }
}

reportMisses();
