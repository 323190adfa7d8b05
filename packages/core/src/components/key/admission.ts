/** Recordings that a component may make before hits have to repay them. */
const FULL_CREDIT = 300;
/** What a sample that hits earns a paused component. */
const RESUMED_CREDIT = 32;
/** One render may overdraw this far, so that the first page with a long list is recorded whole. */
const OVERDRAFT = 2000;
/** A prime, so that the samples do not keep landing on the same item of a list. */
const SAMPLE_PERIOD = 127;
/** A hit that saves less than its lookup costs counts as this share of a wasted recording. */
const IDLE_HIT_COST = 0.1;

/** How many sampled keys a paused component remembers. */
const REMEMBERED_SAMPLES = 4096;

/** Small enough for V8 to hold without allocating. A collision only costs one recording. */
function hashOf(key: string): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (Math.imul(hash, 31) + key.charCodeAt(at)) | 0;
  return hash >> 2;
}

/** Stops a component from keying and recording while that costs more than its hits save. */
export class Admission {
  private credit = FULL_CREDIT;
  private isPaused = false;
  private lastRender = 0;
  private skipped = 0;
  private readonly sampled = new Set<number>();

  /** `render` is a number that differs for each render. */
  shouldTry(render: number): boolean {
    if (!this.isPaused) {
      const limit = render === this.lastRender ? -OVERDRAFT : 0;
      this.lastRender = render;
      if (this.credit > limit) return true;
      this.isPaused = true;
      this.skipped = 0;
    }
    return this.skipped++ % SAMPLE_PERIOD === 0;
  }

  /** A sample that suspends is still a sample when React comes back to it. */
  retry(): void {
    if (this.isPaused) this.skipped = 0;
  }

  /** While paused, a key is recorded only when it comes up for the second time. */
  shouldRecord(key: string): boolean {
    if (!this.isPaused) return true;
    const hash = hashOf(key);
    if (this.sampled.has(hash)) return true;
    if (this.sampled.size >= REMEMBERED_SAMPLES) this.sampled.clear();
    this.sampled.add(hash);
    return false;
  }

  missed(): void {
    this.credit -= 1;
  }

  hit(savesWork: boolean): void {
    if (!savesWork) {
      this.credit -= IDLE_HIT_COST;
    } else if (this.isPaused) {
      this.isPaused = false;
      this.credit = RESUMED_CREDIT;
    } else if (this.credit < FULL_CREDIT) {
      this.credit += 1;
    }
  }
}
