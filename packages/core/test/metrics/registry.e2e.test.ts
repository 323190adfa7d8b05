import { createCache } from '@ssr-cache/core';
import { engineOf } from '@ssr-cache/core/adapter';
import { AggregatorRegistry, Counter, register, Registry } from 'prom-client';
import { scrape } from '../../src/telemetry/metrics/register';
import { hitsIn, isCollected, observed, sumOf } from './support';

test(`metrics are in prom-client's own registry, unless another is passed`, async () => {
  observed().card.hit(1);
  expect(register.getSingleMetric('ssr_cache_requests_total')).toBeUndefined();
  engineOf(createCache()).reporter.meter('page', '/').hit(1);
  expect(await hitsIn(register)).toBe(1);
});

test('caches and copies of the package that share a registry add up', async () => {
  const { registry, card } = observed({ maxBytes: 1000 });
  let copy;
  jest.isolateModules(() => (copy = require('@ssr-cache/core')));
  expect(copy.createCache).not.toBe(createCache);
  const other = copy.createCache({ registry, maxBytes: 500 });

  card.hit(1);
  engineOf(other).reporter.meter('component', 'Card').hit(1);
  const text = await registry.metrics();
  expect(text).toContain('{layer="component",name="Card",result="hit"} 2\n');
  expect(sumOf(text, 'ssr_cache_max_bytes')).toBe(1500);
});

test('scrapes that overlap count nothing twice', async () => {
  const { registry, card } = observed();
  card.hit(1);
  expect(await Promise.all([hitsIn(registry), hitsIn(registry)])).toEqual([1, 1]);
});

test('closing a cache keeps its counts and drops its gauges', async () => {
  const { registry, cache, card } = observed({ maxBytes: 1000 });
  observed({ registry, maxBytes: 500 }).card.hit(1);
  card.hit(1);
  await cache.close();
  await cache.close();
  expect(await hitsIn(registry)).toBe(2);
  expect(sumOf(await registry.metrics(), 'ssr_cache_max_bytes')).toBe(500);

  card.hit(1);
  expect(await hitsIn(registry)).toBe(3);
});

test('a closed cache is collected, even if its listener holds it', async () => {
  const registry = new Registry();
  async function useAndClose() {
    const { cache, card, reporter } = observed({ registry, onEvent: () => cache.stats() });
    card.hit(1);
    await cache.close();
    return new WeakRef(reporter);
  }
  expect(await isCollected(await useAndClose())).toBe(true);
  expect(await hitsIn(registry)).toBe(1);
});

test('a cache that is dropped unclosed is collected, and its counts stay', async () => {
  const registry = new Registry();
  function useAndDrop() {
    const { cache, card } = observed({ registry });
    card.hit(1);
    return new WeakRef(engineOf(cache));
  }
  expect(await isCollected(useAndDrop())).toBe(true);
  expect(await hitsIn(registry)).toBe(1);
});

test(`resetMetrics() counts from zero, and leaves the cache's own numbers`, async () => {
  const { registry, card } = observed({ maxBytes: 1000 });
  card.hit(1);
  registry.resetMetrics();
  expect(await hitsIn(registry)).toBe(0);

  card.hit(1);
  expect(await hitsIn(registry)).toBe(1);
  expect(card.hits).toBe(2);
  expect(sumOf(await registry.metrics(), 'ssr_cache_max_bytes')).toBe(1000);
});

test.each([
  ['the next cache', (registry) => createCache({ registry })],
  ['our endpoint', scrape],
])('after clear(), %s brings the metrics back at zero', async (_title, restore) => {
  const { registry, card } = observed();
  card.hit(1);
  registry.clear();
  await restore(registry);
  card.hit(1);
  expect(await hitsIn(registry)).toBe(1);
});

test(`a name that the app's own metric has taken is a set-up error`, () => {
  const registry = new Registry();
  new Counter({ name: 'ssr_cache_requests_total', help: 'Mine.', registers: [registry] });
  expect(() => createCache({ registry })).toThrow(/`registry`.*ssr_cache_requests_total/);
});

test('default labels and OpenMetrics apply to our metrics', async () => {
  const registry = new Registry(Registry.OPENMETRICS_CONTENT_TYPE);
  registry.setDefaultLabels({ app: 'shop' });
  observed({ registry }).card.hit(1);
  await registry.metrics();
  const text = await scrape(registry);
  expect(text).toContain('# TYPE ssr_cache_requests counter\n');
  expect(sumOf(text, 'ssr_cache_requests_total', 'app="shop"')).toBe(1);
});

test('every metric of two workers aggregates to what one shared registry shows', async () => {
  const shared = new Registry();
  const workers = [new Registry(), new Registry()];
  for (const registry of [...workers, shared, shared]) {
    const { card, reporter } = observed({ registry });
    card.hit(4);
    card.miss(2, 'too-large');
    card.bypass('no-key');
    reporter.storeCall('read', 8, { error: new Error('down') });
  }
  const messages = await Promise.all(workers.map((registry) => registry.getMetricsAsJSON()));
  const aggregated = AggregatorRegistry.aggregate(JSON.parse(JSON.stringify(messages)));
  expect(await aggregated.metrics()).toBe(await shared.metrics());
  expect(await hitsIn(aggregated)).toBe(2);
});
