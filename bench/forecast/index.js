// Plays one day on each example with no cache, in a dry run and for real, and compares the forecast with the hits.
const { join } = require('node:path');
const { startShop: startRouterShop } = require('../../apps/example-router/test/shop.cjs');
const { buildStorefront } = require('../../apps/example-next/storefront/build');
const { runInRouterShop } = require('../../scripts/router-shop');
const { buildApp } = require('../example/shops');
const { createDay } = require('../members/day');
const { cpuOf } = require('../stack/measure');
const { concurrently } = require('../support/concurrently');
const { record } = require('../visits/compare-fleets');
const { startFleet } = require('../visits/fleet');
const { newVisitor, replayVisit } = require('../visits/replay');

const MEMBERS = Number(process.env.MEMBERS || 200);
const VISITS = 60;
const AT_ONCE = 4;
const MOST_POINTS_APART = 5;
const RUNS = { off: { CACHING: 'off' }, dry: { DRY_RUN: '1' }, real: {} };
const SERIES = /^ssr_cache_(requests|bypasses|mismatches)_total\{layer="(\w+)"(.*)\} (\d+)$/gm;

function countsOf(metrics) {
  const layers = {};
  for (const [, metric, layer, labels, value] of metrics.matchAll(SERIES)) {
    const counts = (layers[layer] ??= { all: 0, hits: 0, mismatches: 0 });
    if (metric === 'requests') counts.all += Number(value);
    if (metric === 'mismatches') counts.mismatches += Number(value);
    if (/result="(hit|stale)"|reason="dry-run"/.test(labels)) counts.hits += Number(value);
  }
  return layers;
}

/** Every third visitor is a guest. Members log in, and keep each cookie that they are given. */
async function playMembers(settings, { main, pathOf }) {
  const preload = ['--require', require.resolve('../example/report-cpu')];
  const shop = await startRouterShop('', preload, 'gzip', { main, settings });
  try {
    const day = createDay(MEMBERS);
    const before = await cpuOf(shop);
    await concurrently(day.length, AT_ONCE, async (index) => {
      const { name, views } = day[index];
      const login = index % 3 === 0 ? undefined : await shop.visit('/login', undefined, { name });
      const cookie = login?.headers['set-cookie'].map((line) => line.split(';')[0]).join('; ');
      for (const view of views) await shop.visit(pathOf(view), cookie);
    });
    const cpu = (await cpuOf(shop)) - before;
    const metrics = settings.CACHING === 'off' ? '' : (await shop.visit('/metrics')).body;
    return { cpu, layers: countsOf(metrics) };
  } finally {
    shop.stop();
  }
}

async function playVisits({ CACHING = 'pages', ...settings }, recordings) {
  const fleet = await startFleet(CACHING, 'on', settings);
  try {
    await fleet.takeCpu();
    await concurrently(VISITS, AT_ONCE, (index) =>
      replayVisit(newVisitor(fleet, index), recordings[index % recordings.length]),
    );
    const { replicas, redis } = await fleet.takeCpu();
    const scrapes = await Promise.all([0, 1].map((turn) => fleet.send({ path: '/metrics' }, turn)));
    // Its data is in Next's own caches, which a dry run leaves as they are.
    return {
      cpu: replicas + redis,
      layers: { page: countsOf(scrapes.map(({ bytes }) => bytes).join('')).page },
    };
  } finally {
    await fleet.stop();
  }
}

async function rowsFor(title, play) {
  const runs = {};
  for (const [run, settings] of Object.entries(RUNS)) runs[run] = await play(settings);
  const rateOf = ({ hits, all }) => Number(((100 * hits) / all).toFixed(1));
  return Object.entries(runs.real.layers).map(([layer, real]) => {
    const dry = runs.dry.layers[layer];
    if (!(Math.abs(rateOf(dry) - rateOf(real)) <= MOST_POINTS_APART)) process.exitCode = 1;
    const row = {
      'forecast %': rateOf(dry),
      'hits %': rateOf(real),
      'would differ': dry.mismatches,
      'CPU of the dry run': Number((runs.dry.cpu / runs.off.cpu).toFixed(2)),
    };
    return [`${title}: ${layer}`, row];
  });
}

async function main() {
  buildApp('example');
  runInRouterShop('build');
  buildStorefront({ PROXY: 'on' }, 'pipe');
  const express = {
    main: join(__dirname, '../../apps/example/dist/server/main.js'),
    pathOf: (view) => view.replace('_root.data', '').replace('.data', ''),
  };
  const recordings = await record('on');
  const rows = [
    ...(await rowsFor('Express', (settings) => playMembers(settings, express))),
    ...(await rowsFor('React Router', (settings) => playMembers(settings, { pathOf: String }))),
    ...(await rowsFor('Next', (settings) => playVisits(settings, recordings))),
  ];
  console.log(
    `A forecast should be within ${MOST_POINTS_APART} points. CPU is a multiple of that with no cache.`,
  );
  console.table(Object.fromEntries(rows));
}

void main();
