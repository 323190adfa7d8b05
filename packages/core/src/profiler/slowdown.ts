class WeightedMean {
  private sum = 0;
  private weight = 0;

  /** `NaN` while it is empty. */
  get value(): number {
    return this.sum / this.weight;
  }

  add(value: number, weight: number): void {
    this.sum += weight * value;
    this.weight += weight;
  }
}

/**
 * A component that is watched runs slower, by up to three times if it reads many contexts. So some
 * renders are only timed, as a control. Both kinds are compared up to React's first pause, because
 * nothing shows when it goes on with a render that is not watched.
 */
export class Slowdown {
  readonly sampled = new WeightedMean();
  readonly control = new WeightedMean();

  /** What turns a sample's times into those of a render that is left alone. */
  get correction(): number {
    const ratio = this.control.value / this.sampled.value;
    return ratio > 0 && ratio < 1 ? ratio : 1;
  }
}
