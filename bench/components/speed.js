// The time of a render with the cache and without. The two take turns; ratios are medians.
const assert = require('node:assert');
const { Writable } = require('node:stream');
const { createCache } = require('@ssr-cache/core');
const { cached } = require('@ssr-cache/core/react');
const ours = require('@ssr-cache/core/server');
const { Registry } = require('prom-client');
const plain = require('react-dom/server');
const { claimedMs } = require('../support/claimed');
const { median } = require('../support/median');

const ROUNDS = 5;
const WARM_UP_ROUNDS = 2;
/** Short turns share the machine's moods evenly. A round is long enough to hold rare costs too. */
const TURNS_PER_ROUND = 12;
const TURN_MS = 10;

/** V8 joins a string's pieces only when it is read, so the search makes that part of the cost. */
function string(renderer, page, options) {
  assert.ok(renderer.renderToString(page, options).indexOf('>') > 0);
}

function stream(renderer, page, options, onChunk) {
  return new Promise((resolve, reject) => {
    const write = (chunk, _encoding, done) => done(void onChunk?.(chunk));
    const sink = new Writable({ write }).on('finish', resolve);
    const { pipe } = renderer.renderToPipeableStream(page, {
      ...options,
      onShellReady: () => pipe(sink),
      onError: reject,
    });
  });
}

async function outputOf({ renderer, page, options }, serial) {
  const chunks = [];
  await stream(renderer, page(serial), options, (chunk) => chunks.push(chunk));
  return [renderer.renderToString(page(serial), options), Buffer.concat(chunks).toString()];
}

let serial = 0;

/** The mean microseconds for one page. Its props are made just before the clock starts. */
async function time(side, render) {
  const { renderer, page, options } = side;
  const end = performance.now() + TURN_MS;
  let spent = 0;
  let count = 0;
  for (; performance.now() < end; count++) {
    const fresh = page((serial += 1));
    const start = performance.now();
    const pending = render(renderer, fresh, options);
    if (pending) await pending;
    spent += performance.now() - start;
  }
  side.pages = (side.pages ?? 0) + count;
  return (spent / count) * 1000;
}

async function race(base, contender, render) {
  const rounds = [];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const pair = [0, 0];
    for (let turn = 0; turn < TURNS_PER_ROUND; turn++) {
      for (const side of turn % 2 === 0 ? [0, 1] : [1, 0]) {
        pair[side] += (await time([base, contender][side], render)) / TURNS_PER_ROUND;
      }
    }
    if (round >= 0) rounds.push(pair);
  }
  return {
    plainMicros: median(rounds.map(([micros]) => micros)),
    speedUp: median(rounds.map(([without, withCache]) => without / withCache)),
  };
}

async function hitRate(registry) {
  const { values } = await registry.getSingleMetric('ssr_cache_requests_total').get();
  const sum = (list) => list.reduce((total, { value }) => total + value, 0);
  return sum(values.filter(({ labels }) => labels.result === 'hit')) / sum(values);
}

/** The cache has its default options, so metrics and verification are on. */
async function measure({ label, make, options, hits }) {
  const registry = new Registry();
  const cache = createCache({ ...options, registry });
  const base = { renderer: plain, page: make((component) => component) };
  const contender = { renderer: ours, page: make(cached), options: { cache } };
  const checkOutput = async () => {
    serial += 1;
    assert.deepEqual(await outputOf(contender, serial), await outputOf(base, serial), label);
  };

  await checkOutput();
  const strings = await race(base, contender, string);
  const savedMs = (contender.pages * strings.plainMicros * (1 - 1 / strings.speedUp)) / 1000;
  const claim = hits && (await claimedMs(registry)) / savedMs;
  const streams = await race(base, contender, stream);
  await checkOutput();
  if (hits) assert.ok((await hitRate(registry)) > 0.95, `${label}: too few hits`);
  await cache.close();
  return { strings, streams, claim };
}

module.exports = { measure };
