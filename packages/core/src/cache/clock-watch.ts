import { performance } from 'node:perf_hooks';

/** A smaller step is within what clocks drift by, and lengthens a lifetime by no more than that. */
const TOLERANCE_MS = 2000;

/** Lifetimes are clock times, so that processes can share them. This tells when they have become void. */
export class ClockWatch {
  private wall = Date.now();
  private steady = performance.now();

  /** Whether the clock, which shows `now`, was set back since the last call. */
  hasSteppedBack(now: number): boolean {
    const steady = performance.now();
    const hasMoved = now !== this.wall;
    const expected = this.wall + (steady - this.steady);
    this.wall = now;
    this.steady = steady;
    return hasMoved && now < expected - TOLERANCE_MS;
  }
}
