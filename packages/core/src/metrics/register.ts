import { Counter, type Registry } from 'prom-client';
import { processWide } from '../model/process-wide';
import type { Reporter } from '../model/reporter';

const REQUESTS = 'ssr_cache_requests_total';

const reportersByRegistry = processWide('reporters', () => new WeakMap<Registry, Set<Reporter>>());

/** Adds a cache's counts to a registry. The function that it returns takes them out again. */
export function registerMetrics(registry: Registry, reporter: Reporter): () => void {
  const reporters = reportersByRegistry.get(registry) ?? new Set<Reporter>();
  reportersByRegistry.set(registry, reporters.add(reporter));
  if (!registry.getSingleMetric(REQUESTS)) {
    new Counter({
      name: REQUESTS,
      help: 'Page requests and component renders, by result.',
      labelNames: ['layer', 'name', 'result'],
      registers: [registry],
      collect() {
        this.reset();
        for (const meter of [...reporters].flatMap((each) => each.meters())) {
          const { layer, name } = meter;
          this.inc({ layer, name, result: 'hit' }, meter.hits);
          this.inc({ layer, name, result: 'miss' }, meter.misses);
          this.inc({ layer, name, result: 'stale' }, meter.stales);
          for (const { count } of meter.bypasses.values()) {
            this.inc({ layer, name, result: 'bypass' }, count);
          }
        }
      },
    });
  }
  return () => void reporters.delete(reporter);
}
