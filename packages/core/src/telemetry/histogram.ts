/** Durations, counted in buckets. */
export class Histogram {
  count = 0;
  totalMs = 0;
  /** One count for each bound, not cumulative. Longer durations are only in `count`. */
  readonly buckets: number[];

  constructor(readonly boundsMs: readonly number[]) {
    this.buckets = boundsMs.map(() => 0);
  }

  observe(durationMs: number): void {
    this.count += 1;
    this.totalMs += durationMs;
    const bucket = this.boundsMs.findIndex((bound) => durationMs <= bound);
    if (bucket >= 0) this.buckets[bucket] = (this.buckets[bucket] ?? 0) + 1;
  }
}
