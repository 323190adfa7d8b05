// What a page or a load would cost in the same app with no cache. Only misses can be timed, and they
// differ from that in two ways: their code is cold, and cached parts inside them are skipped.
import { performance as nodePerformance } from 'node:perf_hooks';

// bench/saved compares the outcome with measured savings.
/** The first run loads and compiles its code. In the examples it takes 6 to 26 times a warm one. */
const FIRST_WORK_FACTOR = 14;
/** It also opens connections. */
const FIRST_WAIT_FACTOR = 1.5;
/** V8 optimises by degrees: run `n` takes about `1 + WARM_UP_RUNS / n` times a warm one. */
const WARM_UP_RUNS = 4;
/** Code whose first run was not this much slower is not warming up. */
const COLD_RATIO = 1.25;
/** The median is taken over this many misses. */
const RECENT_MISSES = 7;
/** Each of the first this many timings prices the hits before it anew. */
const EARLY_TIMINGS = 3;

export interface Timing {
  ms: number;
  /** The part of it in which the process had nothing to do. */
  waitingMs: number;
}

/** The function that it returns gives the time since. */
export function startTiming(): () => Timing {
  const startedAt = performance.now();
  const idleAtStart = nodePerformance.nodeTiming.idleTime;
  return () => {
    const ms = performance.now() - startedAt;
    return { ms, waitingMs: Math.min(ms, nodePerformance.nodeTiming.idleTime - idleAtStart) };
  };
}

interface Sample {
  ms: number;
  uncachedMs: number;
}

/** Prices the hits of one page rule or cached function. */
export class MissCost {
  private timings = 0;
  private firstMs = 0;
  private recent: Sample[] = [];
  private median: Sample | undefined;
  private hits = 0;
  private claimedMs = 0;

  /** It rests on one cold run at most. */
  get isGuess(): boolean {
    return this.timings < 2 && this.claimedMs > 0;
  }

  /**
   * `savedInsideMs` is what hits on data and components saved during this miss. It returns what
   * earlier hits are now known to have saved on top of what was claimed for them.
   */
  noteMiss(timing: Timing, savedInsideMs: number): number {
    this.timings += 1;
    if (this.timings === 1) this.firstMs = timing.ms;
    const sample = { ms: timing.ms, uncachedMs: this.warmMsOf(timing) + savedInsideMs };
    // The first run says too little to be kept beside another.
    const kept = this.timings > 2 ? this.recent.slice(1 - RECENT_MISSES) : [];
    this.recent = [...kept, sample];
    const sorted = this.recent.toSorted((a, b) => a.uncachedMs - b.uncachedMs);
    this.median = sorted[Math.floor((sorted.length - 1) / 2)] ?? sample;

    if (this.timings > EARLY_TIMINGS) return 0;
    const owedMs = Math.max(0, this.hits * this.median.uncachedMs - this.claimedMs);
    this.claimedMs += owedMs;
    return owedMs;
  }

  /** What a hit saves on an entry that took `ownMs` to make, perhaps in another process. */
  claim(ownMs: number): number {
    const { median } = this;
    let savedMs = ownMs / FIRST_WORK_FACTOR;
    // An entry that took longer than most may only have been made earlier, by colder code.
    if (median) savedMs = median.uncachedMs * (ownMs < median.ms ? ownMs / median.ms : 1);
    this.hits += 1;
    this.claimedMs += savedMs;
    return savedMs;
  }

  private warmMsOf({ ms, waitingMs }: Timing): number {
    const workMs = ms - waitingMs;
    if (this.timings === 1) return workMs / FIRST_WORK_FACTOR + waitingMs / FIRST_WAIT_FACTOR;
    const isWarmingUp = this.firstMs > COLD_RATIO * ms;
    return isWarmingUp ? workMs / (1 + WARM_UP_RUNS / this.timings) + waitingMs : ms;
  }
}
