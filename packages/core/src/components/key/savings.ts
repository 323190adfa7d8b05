/** The first render of any code is slow, so one timing alone is believed only this far. */
const MAX_UNCONFIRMED_MS = 250;

/** Estimates the time that one component's hits have saved. What it has claimed never falls. */
export class Savings {
  /** The least that an element of it has taken. */
  msPerElement = Infinity;
  timings = 0;
  private elements = 0;
  private claimedMs = 0;

  noteTiming(msPerElement: number): void {
    this.timings += 1;
    this.msPerElement = Math.min(this.msPerElement, msPerElement);
  }

  /** What this many elements take, or 0 while that rests on one timing. */
  confirmedMsOf(elements: number): number {
    return this.timings > 1 ? elements * this.msPerElement : 0;
  }

  /**
   * What to add for a hit that has skipped this many elements. Earlier hits are priced anew by each
   * timing. `storedMs` is the entry's own, which another process may have taken.
   */
  claim(elements: number, storedMs: number): number {
    this.elements += elements;
    if (this.timings === 0) this.msPerElement = Math.min(this.msPerElement, storedMs);
    const estimate = this.elements * this.msPerElement;
    const believed = this.timings > 1 ? estimate : Math.min(estimate, MAX_UNCONFIRMED_MS);
    if (!(believed > this.claimedMs)) return 0;
    const added = believed - this.claimedMs;
    this.claimedMs = believed;
    return added;
  }
}
