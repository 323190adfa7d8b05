// Reads, writes, purges and clock steps over data, components and pages, in two processes.
import { addTags, cachedData } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToStringAsync } from '@ssr-cache/core/server';
import fc from 'fast-check';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { mapStore } from '../stores/support';
import { cleanUp, startSite, stopClock } from './support';

const TTL = 10_000;
const STALE = 20_000;
const timing = { ttl: TTL, staleWhileRevalidate: STALE };
/** For each route: how long after a version was replaced it may be shown, without a purge and with a soft one. */
const ROUTES = {
  data: [TTL + STALE, STALE],
  strict: [TTL, 0],
  nested: [TTL + STALE, STALE],
  card: [TTL, 0],
  page: [TTL + STALE, STALE],
  'card-page': [TTL + STALE, STALE],
};

function appOf(world) {
  const versionOf = (id) => world.rows[id].length - 1;
  async function load(id) {
    const version = versionOf(id);
    for (let turn = 0; turn < 3; turn++) await nextTurn();
    addTags(`row:${id}`);
    return version;
  }
  const data = cachedData(load, { name: 'data', ...timing });
  const strict = cachedData(load, { name: 'strict', ttl: TTL });
  const nested = cachedData((id) => data(id), {
    name: 'nested',
    ttl: '1h',
    staleWhileRevalidate: STALE,
  });
  const Card = cached(({ id }) => <b>{versionOf(id)}</b>, {
    name: 'Card',
    ttl: TTL,
    tags: ({ id }) => [`row:${id}`],
  });
  const card = async (id) => (await renderToStringAsync(<Card id={id} />)).replace(/<.*?>/g, '');
  const readers = { data, strict, nested, card, page: nested, 'card-page': card };
  return async (req, res) => {
    const [, route, id] = req.url.split('/');
    res.end(`${await readers[route](Number(id))}`);
  };
}

const id = fc.nat(1);
const process = fc.nat(1);
const read = fc.record({ route: fc.constantFrom(...Object.keys(ROUTES)), id, process });
const write = fc.record({
  id,
  process,
  purge: fc.constantFrom('none', 'soft', 'hard', 'clear'),
  turns: fc.nat(12),
});
const step = fc.record({
  reads: fc.array(read, { minLength: 1, maxLength: 5 }),
  write: fc.option(write, { freq: 2, nil: undefined }),
  wait: fc.constantFrom(0, 0, 0, 1, 4000, 10_000, 19_999, 30_000),
});

/** Each row is its versions, with when and how each was replaced and purged. */
async function applyWrite(world, sites, { id, process, purge, turns }) {
  for (let turn = 0; turn < turns; turn++) await nextTurn();
  const versions = world.rows[id];
  versions.at(-1).replacedAt = Date.now();
  const older = [...versions];
  versions.push({ replacedAt: Infinity, softAt: Infinity, isPurged: false });
  if (purge === 'none') return;
  const { cache } = sites[process];
  await (purge === 'clear'
    ? cache.clear()
    : cache.invalidate({ tags: [`row:${id}`], soft: purge === 'soft' }));
  await engineOf(sites[1 - process].cache).catchUp();
  for (const version of older) {
    version.softAt = Math.min(version.softAt, Date.now());
    version.isPurged ||= purge !== 'soft';
  }
}

async function check(world, sites, { route, id, process }) {
  const [quiet, soft] = ROUTES[route];
  const now = Date.now();
  const isOver = ({ replacedAt, softAt, isPurged }) =>
    isPurged || now >= replacedAt + quiet || now >= softAt + soft;
  const over = world.rows[id].flatMap((version, number) => (isOver(version) ? [number] : []));
  const shown = Number((await sites[process].get(`/${route}/${id}`)).text);
  expect(world.rows[id][shown]).toBeDefined();
  expect({ route, isTooOld: over.includes(shown) }).toEqual({ route, isTooOld: false });
}

test('nothing is older than is allowed', async () => {
  const hits = { data: 0, component: 0, page: 0 };
  const run = async (steps) => {
    const clock = stopClock();
    const world = {
      rows: [0, 1].map(() => [{ replacedAt: Infinity, softAt: Infinity, isPurged: false }]),
    };
    const config = {
      pages: ['/page/:id', '/card-page/:id'].map((path) => ({
        path,
        ttl: '1h',
        staleWhileRevalidate: STALE,
      })),
      ...{ store: mapStore(), version: '1', syncInterval: '1h', storeTimeout: '5s', verify: 0 },
    };
    const app = appOf(world);
    const sites = [await startSite(app, {}, config), await startSite(app, {}, config)];
    for (const { reads, write, wait } of steps) {
      await Promise.all([
        write && applyWrite(world, sites, write),
        ...reads.map((each) => check(world, sites, each)),
      ]);
      // A lifetime counts from the end of a load, so none may be under way when the clock steps.
      for (let turn = 0; wait > 0 && turn < 40; turn++) await nextTurn();
      clock.advance(wait);
    }
    for (const { type, layer } of sites.flatMap((site) => site.events))
      if (type === 'hit') hits[layer] += 1;
  };
  const steps = fc.array(step, { minLength: 15, maxLength: 30 });
  await fc.assert(fc.asyncProperty(steps, run).afterEach(cleanUp), {
    seed: 14,
    numRuns: 40,
    endOnFailure: true,
  });
  expect(Math.min(...Object.values(hits))).toBeGreaterThan(30);
}, 120_000);
