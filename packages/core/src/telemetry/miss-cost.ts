/** The first run of any code also loads and compiles it, so one timing says too little. */
const FEWEST_TIMINGS = 2;
const RECENT_TIMINGS = 16;

export interface Timing {
  ms: number;
}

/** The function that it returns gives the time since. */
export function startTiming(): () => Timing {
  const startedAt = performance.now();
  return () => ({ ms: performance.now() - startedAt });
}

/**
 * Prices the hits of one page rule, cached function or component at the least of its recent timings.
 * Cold code and a busy machine only ever add to those. The unit is a page, a load or an element.
 */
export class MissCost {
  private recent: { ms: number; savedInsideMs: number }[] = [];
  private least = { ms: 0, savedInsideMs: 0 };
  /** What hits have skipped before there was a price. */
  private unpricedUnits = 0;

  get isMeasured(): boolean {
    return this.recent.length >= FEWEST_TIMINGS;
  }

  get leastMs(): number {
    return this.isMeasured ? this.least.ms : 0;
  }

  /**
   * `savedInsideMs` is what hits on data and components saved during this miss. It returns what the
   * hits that had no price yet are now known to have saved.
   */
  noteMiss({ ms }: Timing, savedInsideMs: number): number {
    this.recent = [...this.recent.slice(1 - RECENT_TIMINGS), { ms, savedInsideMs }];
    this.least = this.recent.reduce((least, each) => (each.ms <= least.ms ? each : least));
    const units = this.unpricedUnits;
    this.unpricedUnits = 0;
    return this.claim(Infinity, units);
  }

  /** What a hit saves on an entry whose units took `ownMs` each, perhaps in another process. */
  claim(ownMs: number, units = 1): number {
    const { ms, savedInsideMs } = this.least;
    if (this.isMeasured) return units * (Math.min(ms, ownMs) + savedInsideMs);
    this.unpricedUnits += units;
    return 0;
  }
}
