const FREE_RECORDINGS = 2;
/** A recording of a cheap card takes 15 to 40 of its renders, and its proofs take more. */
const POINTS_PER_RECORDING = 48;
const POINTS_PER_MISS = 1;
const POINTS_PER_HIT = 4;

/** A recording for `deep` costs several renders, so a page of many components warms up by steps. */
export class RecordingBudget {
  private points = FREE_RECORDINGS * POINTS_PER_RECORDING;

  noteHit(): void {
    this.points += POINTS_PER_HIT;
  }

  /** Notes a miss, and says whether the render can afford to record it. */
  allowsRecording(): boolean {
    this.points += POINTS_PER_MISS;
    return this.points >= POINTS_PER_RECORDING;
  }

  noteRecording(): void {
    this.points -= POINTS_PER_RECORDING;
  }
}
