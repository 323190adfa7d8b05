import type { Histogram } from '../histogram';
import type { Meter, Tally } from '../meter';
import type { Reporter } from '../reporter';

/** What metrics see of a cache. */
export interface Observed {
  readonly reporter: Reporter;
  readonly settings: { readonly maxBytes: number };
  readonly isStoreDown: boolean;
}

export type Labels = Record<string, string>;

/** Takes the value of one series. `suffix` follows the name in a histogram's, such as `'_sum'`. */
export type Add = (labels: Labels, value: number, suffix?: string) => void;

export interface Family<Source = Observed> {
  name: string;
  help: string;
  type: 'counter' | 'histogram' | 'gauge';
  read(source: Source, add: Add): void;
}

/** A metric that only rises, and outlives the caches that it counts. */
export type Total = Family<Pick<Observed, 'reporter'>>;

function eachMeter(read: (meter: Meter, labels: Labels, add: Add) => void): Total['read'] {
  return ({ reporter }, add) => {
    for (const meter of reporter.meters()) {
      read(meter, { layer: meter.layer, name: meter.name }, add);
    }
  };
}

function meterValue(value: (meter: Meter) => number): Total['read'] {
  return eachMeter((meter, labels, add) => add(labels, value(meter)));
}

function meterReasons(tallies: (meter: Meter) => Map<string, Tally>): Total['read'] {
  return eachMeter((meter, labels, add) => {
    for (const [reason, { count }] of tallies(meter)) add({ ...labels, reason }, count);
  });
}

function addHistogram(histogram: Histogram, labels: Labels, add: Add): void {
  let cumulative = 0;
  histogram.boundsMs.forEach((bound, index) => {
    cumulative += histogram.buckets[index] ?? 0;
    add({ ...labels, le: String(bound / 1000) }, cumulative, '_bucket');
  });
  add({ ...labels, le: '+Inf' }, histogram.count, '_bucket');
  add(labels, histogram.totalMs / 1000, '_sum');
  add(labels, histogram.count, '_count');
}

export const TOTALS: readonly Total[] = [
  {
    name: 'ssr_cache_requests_total',
    help: 'Page requests, component renders and data calls, by result.',
    type: 'counter',
    read: eachMeter((meter, labels, add) => {
      add({ ...labels, result: 'hit' }, meter.hits);
      add({ ...labels, result: 'miss' }, meter.misses);
      add({ ...labels, result: 'stale' }, meter.stales);
      add({ ...labels, result: 'bypass' }, meter.bypassCount);
    }),
  },
  {
    name: 'ssr_cache_bypasses_total',
    help: 'Requests and renders that skipped the cache, by reason.',
    type: 'counter',
    read: meterReasons((meter) => meter.bypasses),
  },
  {
    name: 'ssr_cache_unstored_total',
    help: 'Misses whose result was not stored, by reason.',
    type: 'counter',
    read: meterReasons((meter) => meter.unstored),
  },
  {
    name: 'ssr_cache_render_duration_seconds',
    help: 'Render time on misses.',
    type: 'histogram',
    read: eachMeter((meter, labels, add) => addHistogram(meter.renders, labels, add)),
  },
  {
    name: 'ssr_cache_render_saved_seconds_total',
    help: 'Estimated render time that hits saved.',
    type: 'counter',
    read: meterValue((meter) => (meter.forecast ? 0 : meter.savedMs / 1000)),
  },
  {
    name: 'ssr_cache_evictions_total',
    help: 'Entries dropped from the in-process tier to stay within maxBytes.',
    type: 'counter',
    read: meterValue((meter) => meter.evictions),
  },
  {
    name: 'ssr_cache_invalidations_total',
    help: 'Tags, paths and components invalidated by this process, and its calls to clear.',
    type: 'counter',
    read({ reporter: { invalidations } }, add) {
      for (const [kind, count] of Object.entries(invalidations)) add({ kind }, count);
    },
  },
  {
    name: 'ssr_cache_mismatches_total',
    help: 'Stored results that differed from the real one that they were compared with.',
    type: 'counter',
    read: meterValue((meter) => meter.mismatches),
  },
  {
    name: 'ssr_cache_errors_total',
    help: 'Faults other than failed store calls, such as a key function that threw.',
    type: 'counter',
    read({ reporter }, add) {
      meterValue((meter) => meter.errors)({ reporter }, add);
      add({ layer: 'cache', name: '' }, reporter.errors);
    },
  },
  {
    name: 'ssr_cache_store_duration_seconds',
    help: 'Duration of calls to the shared store, failed ones included.',
    type: 'histogram',
    read({ reporter: { storeCalls } }, add) {
      for (const [operation, calls] of storeCalls) addHistogram(calls, { operation }, add);
    },
  },
  {
    name: 'ssr_cache_store_errors_total',
    help: 'Calls to the shared store that failed or missed their deadline.',
    type: 'counter',
    read({ reporter: { storeCalls } }, add) {
      for (const [operation, { errors }] of storeCalls) add({ operation }, errors);
    },
  },
];

// These are of the caches that are open now.
// Each makes sense as a sum, which is how prom-client joins the workers of a cluster.
export const LEVELS: readonly Family[] = [
  {
    name: 'ssr_cache_entries',
    help: 'Entries in the in-process tier.',
    type: 'gauge',
    read: meterValue((meter) => meter.entries),
  },
  {
    name: 'ssr_cache_bytes',
    help: 'Memory that the in-process tier retains.',
    type: 'gauge',
    read: meterValue((meter) => meter.bytes),
  },
  {
    name: 'ssr_cache_max_bytes',
    help: 'Budget of the in-process tier.',
    type: 'gauge',
    read: ({ settings }, add) => add({}, settings.maxBytes),
  },
  {
    name: 'ssr_cache_store_unavailable',
    help: 'Caches that are skipping their shared store after a failure.',
    type: 'gauge',
    read: ({ isStoreDown }, add) => add({}, isStoreDown ? 1 : 0),
  },
];
