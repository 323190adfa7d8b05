import { setTimeout as sleep } from 'node:timers/promises';
import { cachedData, createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { Registry } from 'prom-client';
import { MissCost, startTiming } from '../../src/telemetry/miss-cost';
import { afterTest, startSite, stopClock, until } from '../pages/support';

describe('the price of a hit', () => {
  const working = (ms) => ({ ms, waitingMs: 0 });

  /** The total that is claimed when each of these misses is followed by 100 hits on its entry. */
  function claimed(timings, cost = new MissCost()) {
    let totalMs = 0;
    for (const timing of timings) {
      totalMs += cost.noteMiss(timing, 0);
      for (let hit = 0; hit < 100; hit++) totalMs += cost.claim(timing.ms);
    }
    return totalMs;
  }

  test.each([1, 2, 3, 6])('is near a warm render after %i misses of a new process', (misses) => {
    const timings = [170, 24, 18, 16, 15, 14].slice(0, misses).map(working);
    const ratio = claimed(timings) / (misses * 100 * 8);
    expect(ratio).toBeGreaterThan(0.5);
    expect(ratio).toBeLessThan(2);
  });

  test('is made up for earlier hits once the first run proves to have been no slower', () => {
    const cost = new MissCost();
    expect(claimed([working(20)], cost)).toBeLessThan(200);
    expect(cost.isGuess).toBe(true);
    expect(claimed([working(20), working(20)])).toBeCloseTo(200 * 20);
    cost.noteMiss(working(20), 0);
    expect(cost.isGuess).toBe(false);
  });

  test('takes most of a first wait for real', () => {
    expect(claimed([{ ms: 90, waitingMs: 90 }])).toBeCloseTo(100 * 60);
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
    expect(new MissCost().claim(140)).toBe(10);
  });
});

test('time in which the process is idle is waiting', async () => {
  const timeSinceStart = startTiming();
  expect(timeSinceStart().waitingMs).toBe(0);
  await until(async () => {
    await sleep(20);
    return timeSinceStart().waitingMs > 0;
  });
  const { ms, waitingMs } = timeSinceStart();
  expect(waitingMs).toBeLessThanOrEqual(ms);
});

describe('with a clock that only the app moves', () => {
  let now = 0;
  const work = (ms) => void (now += ms);
  const savedMsOf = (cache, layer) =>
    engineOf(cache)
      .reporter.meters()
      .find((meter) => meter.layer === layer).savedMs;

  // With no idle time, all of it is work.
  beforeEach(() => {
    jest.spyOn(performance, 'now').mockImplementation(() => now);
    jest.spyOn(performance.nodeTiming, 'idleTime', 'get').mockReturnValue(0);
  });
  afterEach(() => jest.restoreAllMocks());

  test('one cold render does not set what a page saves, and a refresh corrects it', async () => {
    const clock = stopClock();
    const rule = { ttl: '1m', staleWhileRevalidate: '1m' };
    const site = await startSite((_req, res) => (work(14), res.end('page')), rule);
    for (let count = 0; count < 11; count++) expect((await site.get()).text).toBe('page');
    expect([site.renders, savedMsOf(site.cache, 'page')]).toEqual([1, 10]);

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
    // By the hundredth, little is taken off a miss for cold code.
    for (let page = 0; page < 100; page++) await site.get(`/${page}`);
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
      expect([loads, savedMsOf(cache, 'data')]).toEqual([id, id * 10 * 20]);
    }
  });
});
