// What a request waits for, and what comes between its answer and the store.
import { createElement } from 'react';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToStringAsync } from '@ssr-cache/core/server';
import { counting, startSite } from '../pages/support';
import { closeCaches, fleet, hang, mapStore, QUIET, sleep, tap, until } from './support';

afterEach(closeCaches);

/** Answers all the calls that wait together, so that `trips` counts those that follow each other. */
function inRounds(store) {
  const link = Object.assign(tap(store), { trips: 0 });
  let round;
  link.before = () =>
    (round ??= sleep(1).then(() => {
      link.trips += 1;
      round = undefined;
    }));
  return link;
}

async function start(store, handler, options = {}) {
  const site = await startSite(handler, { ttl: '1m' }, { ...QUIET, store, ...options });
  const tier = engineOf(site.cache).tiers.shared;
  await tier.journal.sync();
  return Object.assign(site, { tier });
}

test('a new page is written in three round trips, and found in two though it has a Vary', async () => {
  const store = mapStore();
  const links = [inRounds(store), inRounds(store)];
  const page = counting({ Vary: 'Origin' });
  const [a, b] = [await start(links[0], page), await start(links[1], page)];
  for (const link of links) link.trips = 0;
  await a.get();
  await a.tier.writer.flush();
  expect(await b.see()).toBe('hit: 1');
  // A's first is its own read.
  expect(links.map((link) => link.trips)).toEqual([1 + 3, 2]);
});

test('a page and its components spend one budget', async () => {
  const Card = cached(() => createElement('p', null, 'hat'), { name: 'Card' });
  const page = async (_req, res) => res.end(await renderToStringAsync(createElement(Card)));
  const site = await start(mapStore(), page);
  const load = jest.spyOn(site.tier, 'withinBudget');
  expect(await site.see()).toBe('miss: <p>hat</p>');
  const budgets = load.mock.calls.map(([budget]) => budget);
  expect(budgets.length).toBeGreaterThan(1);
  expect(new Set(budgets).size).toBe(1);
  expect(budgets[0].storeWaitedMs).toBeGreaterThan(0);
});

describe('with little left of a budget', () => {
  test('the wait ends before the read’s own deadline, and says so', async () => {
    const [a] = await fleet(mapStore(), 1, { storeTimeout: 2000 });
    a.link.before = hang;
    const budget = { storeWaitedMs: 1995 };
    expect(await a.engine.tiers.shared.load(['k'], { budget })).toEqual([undefined]);
    expect(a.events).toMatchObject([{ type: 'error', reason: 'store-read' }]);
    expect(a.engine.tiers.shared.available).toBe(true);
    a.link.before = undefined;
  });

  test('a store too slow for a hit is then skipped', async () => {
    const [a] = await fleet(mapStore(), 1, { storeTimeout: 400 });
    a.link.before = () => sleep(250);
    await a.engine.tiers.shared.load(['k'], { budget: { storeWaitedMs: 395 } });
    await until(() => !a.engine.tiers.shared.available);
  });
});
