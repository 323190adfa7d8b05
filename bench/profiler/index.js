// Profiles sites that cache nothing, pastes the first advice into their source, and compares the
// saving that was predicted with the one that is measured. The argument `sites` or `router` picks a part.
process.env.NODE_ENV = 'production';
const assert = require('node:assert/strict');
const { createCache } = require('@ssr-cache/core');
const { renderToString, renderToStringAsync } = require('@ssr-cache/core/server');
const { median } = require('../support/median');
const { loadSites } = require('./bundle');
const { followInRouterShop } = require('./router-shop');

const PROFILE = 0.09;
const PROFILED_REQUESTS = 900;
const ROUNDS = 11;
const REQUESTS_PER_ROUND = 42;

let requests = 0;

async function meanMs(render, { site, cache }, count) {
  let totalMs = 0;
  for (let done = 0; done < count; done++) {
    const page = await site((requests += 1));
    const start = performance.now();
    // The bytes are counted so that a string has to be joined, as it would be to be sent.
    Buffer.byteLength(await render(page, { cache }));
    totalMs += performance.now() - start;
  }
  return totalMs / count;
}

/** The median time of each contender, over rounds in which they take turns. */
async function race(render, contenders) {
  const times = contenders.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of contenders.entries()) {
      times[index].push(await meanMs(render, contender, REQUESTS_PER_ROUND));
    }
  }
  return times.map(median);
}

async function checkOutput(render, [plain, ...others]) {
  for (let n = 0; n < 100; n++) {
    const expected = await render(await plain.site(n), plain);
    for (const other of others) assert.equal(await render(await other.site(n), other), expected);
  }
}

const percent = (share) => `${Math.round(share * 100)}%`;

async function follow(name, site, render) {
  const profiled = { site, cache: createCache({ profile: PROFILE }) };
  await meanMs(render, profiled, PROFILED_REQUESTS);
  const [advice] = profiled.cache.profile().components;

  const advised = { site: (await loadSites(advice))[name], cache: createCache() };
  const sampled = { site, cache: createCache({ profile: 1 }) };
  const contenders = [{ site, cache: createCache() }, advised, sampled];
  await checkOutput(render, contenders);
  assert.ok(advised.cache.stats().entries > 0, `${advice.code} stored nothing`);
  const [plainMs, advisedMs, sampledMs] = await race(render, contenders);
  return {
    advice: advice.name,
    predicted: `${percent(advice.savingShare)}, ${advice.savingMs.toFixed(2)} ms`,
    measured: `${percent(1 - advisedMs / plainMs)}, ${(plainMs - advisedMs).toFixed(2)} ms`,
    'a sampled render': `${(sampledMs / plainMs).toFixed(1)}x`,
  };
}

async function reportSites() {
  const sites = await loadSites();
  for (const render of [renderToStringAsync, renderToString]) {
    const rows = {};
    for (const [name, site] of Object.entries(sites)) rows[name] = await follow(name, site, render);
    console.log(`Render time saved by the profiler's first advice, with ${render.name}`);
    console.table(rows);
  }
}

async function reportRouterShop() {
  const { advice, predicted, measured, renderShares } = await followInRouterShop();
  const [alone, busy] = renderShares.map(percent);
  console.log('Server CPU time of the React Router example, with its caching taken out');
  console.log(`  Rendering takes ${alone} with one client, and ${busy} with eight`);
  console.log(`  ${advice.code}: ${percent(predicted)} predicted, ${percent(measured)} measured`);
}

async function main(part) {
  if (part !== 'router') await reportSites();
  if (part !== 'sites') await reportRouterShop();
}

void main(process.argv[2]);
