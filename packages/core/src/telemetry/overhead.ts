import { MissCost, startTiming } from './miss-cost';

/** Reading the clock twice would be a good part of a hit. */
const HITS_PER_TIMING = 16;

/** The time that the cache's own code takes for one rule or cached function. It errs on the low side. */
export class Overhead {
  private readonly ofHit = new MissCost();
  private readonly ofStoring = new MissCost();
  private hits = 0;
  private stored = 0;

  get totalMs(): number {
    return this.hits * this.ofHit.leastMs + this.stored * this.ofStoring.leastMs;
  }

  /** Call the result, if there is one, when the hit has been served. */
  beginHit(): (() => void) | undefined {
    return (this.hits += 1) % HITS_PER_TIMING === 0 ? begin(this.ofHit) : undefined;
  }

  /** Call the result when the miss has been stored, or refused. */
  beginStoring(): () => void {
    this.stored += 1;
    return begin(this.ofStoring);
  }
}

function begin(cost: MissCost): () => void {
  const timeSinceStart = startTiming();
  return () => void cost.noteMiss(timeSinceStart(), 0);
}
