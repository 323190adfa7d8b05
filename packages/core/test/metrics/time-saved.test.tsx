import { cachedData, createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { Registry } from 'prom-client';
import { MissCost } from '../../src/telemetry/miss-cost';
import { afterTest, startSite, stopClock, until } from '../pages/support';

describe('the price of a hit', () => {
  const working = (ms) => ({ ms });

  /** The total that is claimed when each of these misses is followed by 100 hits on its entry. */
  function claimed(timings, cost = new MissCost()) {
    let totalMs = 0;
    for (const timing of timings) {
      totalMs += cost.noteMiss(timing, 0);
      for (let hit = 0; hit < 100; hit++) totalMs += cost.claim(timing.ms);
    }
    return totalMs;
  }

  test('is unknown after one miss, and is made up for earlier hits after the second', () => {
    const cost = new MissCost();
    expect([claimed([working(170)], cost), cost.isMeasured]).toEqual([0, false]);
    expect([claimed([working(20)], cost), cost.isMeasured]).toEqual([200 * 20, true]);
  });

  test('rises once all recent misses are slower', () => {
    const cost = new MissCost();
    for (const ms of [10, ...new Array(15).fill(30)]) cost.noteMiss(working(ms), 0);
    expect(cost.claim(30)).toBe(10);
    cost.noteMiss(working(30), 0);
    expect(cost.claim(30)).toBe(30);
  });

  test('is not raised by a miss that was held up', () => {
    expect(claimed([10, 10, 900, 10].map(working))).toBeCloseTo(400 * 10);
  });

  test('is less for an entry that was quicker than most', () => {
    const cost = new MissCost();
    for (const ms of [10, 10, 10]) cost.noteMiss(working(ms), 0);
    expect([cost.claim(2), cost.claim(500)]).toEqual([2, 10]);
  });

  test(`does not take another process's timing for a warm one`, () => {
    expect(new MissCost().claim(140)).toBe(0);
  });
});

describe('with a clock that only the app moves', () => {
  let now = 0;
  const work = (ms) => void (now += ms);
  const savedMsOf = (cache, layer) =>
    engineOf(cache)
      .reporter.meters()
      .find((meter) => meter.layer === layer).savedMs;

  beforeEach(() => jest.spyOn(performance, 'now').mockImplementation(() => now));
  afterEach(() => jest.restoreAllMocks());

  test('one cold render does not set what a page saves, and a refresh corrects it', async () => {
    const clock = stopClock();
    const rule = { ttl: '1m', staleWhileRevalidate: '1m' };
    const site = await startSite((_req, res) => (work(14), res.end('page')), rule);
    for (let count = 0; count < 11; count++) expect((await site.get()).text).toBe('page');
    expect([site.renders, savedMsOf(site.cache, 'page')]).toEqual([1, 0]);

    clock.advance(61_000);
    expect(await site.see()).toBe('hit: page');
    await until(() => savedMsOf(site.cache, 'page') === 11 * 14);
  });

  test('a page hit also saves what its data and components saved on a miss', async () => {
    const Card = cached(({ id }) => (work(50), (<p>{id}</p>)), { name: 'Card' });
    const load = cachedData(async (id) => (work(30), id), { name: 'load', ttl: '1h' });
    const site = await startSite(async (_req, res) => {
      work(10);
      const ids = [await load(1), await load(2)];
      res.end(renderToString(ids.map((id) => <Card key={id} id={id} />)));
    });
    for (let page = 0; page < 4; page++) await site.get(`/${page}`);
    const before = savedMsOf(site.cache, 'page');
    expect(await site.see('/0')).toBe('hit: <p>1</p><p>2</p>');
    expect((savedMsOf(site.cache, 'page') - before) / (10 + 2 * 30 + 2 * 50)).toBeCloseTo(1, 1);
  });

  test('one cold load does not set what data saves', async () => {
    const cache = createCache({ registry: new Registry() });
    afterTest(() => cache.close());
    let loads = 0;
    const loader = async (id) => (work(++loads === 1 ? 280 : 60), id);
    const load = cachedData(loader, { name: 'load', ttl: '1h', cache });
    for (const id of [1, 2]) {
      for (let call = 0; call < 11; call++) expect(await load(id)).toBe(id);
      expect([loads, savedMsOf(cache, 'data')]).toEqual([id, id === 1 ? 0 : 20 * 60]);
    }
  });
});
