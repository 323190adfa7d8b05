/** Gives up on what keeps gaining nothing, but for a sample, which may show that it gains again. */
export class BackOff {
  private idleUses = 0;
  private skipped = 0;

  /** `period` is a prime, so that the samples do not keep landing on the same item of a list. */
  constructor(
    private readonly patience: number,
    private readonly period: number,
  ) {}

  allows(): boolean {
    return this.idleUses < this.patience || this.skipped++ % this.period === 0;
  }

  /** A sample that suspends is still a sample when React comes back to it. */
  retry(): void {
    this.skipped = 0;
  }

  noteIdle(uses = 1): void {
    this.idleUses += uses;
  }

  reset(): void {
    this.idleUses = 0;
  }
}
