import type { Meter } from './meter';

export const RESULTS = ['hit', 'stale', 'miss', 'bypass'] as const;

/** Requests, by result. */
export type Counts = Record<(typeof RESULTS)[number], number>;

export function countsOf(meters: readonly Meter[]): Counts {
  const counts: Counts = { hit: 0, stale: 0, miss: 0, bypass: 0 };
  for (const meter of meters) {
    // In a dry run the figures are those that a real one would have.
    counts.hit += meter.hits + meter.wouldHitCount;
    counts.stale += meter.stales;
    counts.miss += meter.misses;
    counts.bypass += meter.bypassCount - meter.wouldHitCount;
  }
  return counts;
}

export function totalOf(counts: Counts): number {
  return counts.hit + counts.stale + counts.miss + counts.bypass;
}

/** The share that was served from the cache, fresh or stale. `NaN` before the first request. */
export function hitRateOf(counts: Counts): number {
  return (counts.hit + counts.stale) / totalOf(counts);
}
