import { fingerprintOf } from './fingerprints';

/** The most fingerprints that are kept for one way of caching one component. */
const CAPACITY = 512;

/**
 * Estimates how often a component's key comes up in more than one render, which is also the chance
 * that its next key is a known one (Good and Turing). Keys that repeat only within a render do not
 * count: an entry is stored when its render ends.
 */
export class Repeats {
  private total = 0;
  /** For each fingerprint, its uses in the one render that had it, or 0 once another has. */
  private readonly lone = new Map<number, number>();
  /** Only fingerprints below this are kept. It halves whenever they get too many. */
  private keptShare = 1;
  private hasRepeated = false;

  /** Takes the keys of one render. Props that have none never repeat. */
  add(keys: readonly (string | undefined)[]): void {
    const uses = new Map<number, number>();
    for (const [index, key] of keys.entries()) {
      const fingerprint = fingerprintOf(key ?? `none ${this.total + index}`);
      uses.set(fingerprint, (uses.get(fingerprint) ?? 0) + 1);
    }
    for (const [fingerprint, count] of uses) {
      this.total += count;
      if (fingerprint >= this.keptShare) continue;
      const isKnown = this.lone.has(fingerprint);
      this.hasRepeated ||= isKnown;
      this.lone.set(fingerprint, isKnown ? 0 : count);
      if (this.lone.size > CAPACITY) this.thin();
    }
  }

  get rate(): number {
    if (!this.hasRepeated) return 0;
    const loneUses = [...this.lone.values()].reduce((sum, count) => sum + count, 0);
    return Math.max(0, 1 - loneUses / this.keptShare / this.total);
  }

  private thin(): void {
    this.keptShare /= 2;
    for (const fingerprint of this.lone.keys()) {
      if (fingerprint >= this.keptShare) this.lone.delete(fingerprint);
    }
  }
}
