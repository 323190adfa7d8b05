import { setupError } from '../../util/errors';
import { getOrAdd } from '../../util/maps';
import { processWide } from '../../util/process-wide';
import { LEVELS, TOTALS, type Observed, type Family } from './families';
import { Ledger } from './ledger';

/** What we call of a `Registry`, which may be prom-client's or `@prometheus-io/client`'s. */
export interface MetricsRegistry {
  readonly contentType: string;
  metrics(): Promise<string>;
  registerMetric(metric: object): void;
  getSingleMetric(name: string): object | undefined;
  getMetricsAsArray(): object[];
}

const OURS = Symbol.for('ssr-cache.metric');

const ledgers = processWide('ledgers', () => new WeakMap<MetricsRegistry, Ledger>());

/**
 * What a registry needs of a metric. prom-client's own classes do not fit: its histogram takes
 * single observations, not the buckets that a meter has filled.
 */
function metricOf(family: Family, ledger: Ledger): { reset(): void } {
  const { help, type } = family;
  const metric = {
    [OURS]: true,
    // An OpenMetrics registry writes to this, to take `_total` off.
    name: family.name,
    help,
    type,
    aggregator: 'sum',
    async get(): Promise<object> {
      const { name, aggregator } = metric;
      const series = type === 'gauge' ? ledger.level(family) : ledger.total(family);
      const values = Array.from(series.values(), ({ labels, value, suffix }) => ({
        labels: { ...labels },
        value,
        ...(suffix && { metricName: name + suffix }),
      }));
      return { name, help, type, aggregator, values };
    },
    reset(): void {
      if (type !== 'gauge') ledger.reset(family);
    },
  };
  return metric;
}

/** Registers the metrics that `registry` lacks. Like any new metric, they start from zero. */
function addMissingMetrics(registry: MetricsRegistry, ledger: Ledger): void {
  for (const family of [...TOTALS, ...LEVELS]) {
    if (registry.getSingleMetric(family.name)) continue;
    const metric = metricOf(family, ledger);
    metric.reset();
    registry.registerMetric(metric);
  }
}

function rejectTakenNames(registry: MetricsRegistry): void {
  for (const { name } of [...TOTALS, ...LEVELS]) {
    const metric = registry.getSingleMetric(name);
    if (metric && !(OURS in metric)) {
      throw setupError('registry', `already has ${name}. Rename it, or pass another registry.`);
    }
  }
}

/** Adds a cache's counts to a registry. Call the function that it returns when the cache closes. */
export function registerMetrics(registry: MetricsRegistry, cache: Observed): () => void {
  rejectTakenNames(registry);
  const ledger = getOrAdd(ledgers, registry, () => new Ledger());
  addMissingMetrics(registry, ledger);
  return ledger.open(cache);
}

/** The registry's text. It includes our metrics even if the app has cleared the registry. */
export function scrape(registry: MetricsRegistry, which: 'all' | 'own'): Promise<string> {
  const ledger = ledgers.get(registry);
  if (ledger) addMissingMetrics(registry, ledger);
  if (which === 'all') return registry.metrics();
  // This keeps the registry's format and default labels.
  const own = registry.getMetricsAsArray().filter((metric) => OURS in metric);
  const narrowed = Object.assign(Object.create(registry) as MetricsRegistry, {
    getMetricsAsArray: () => own,
  });
  return narrowed.metrics();
}
