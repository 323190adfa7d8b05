import { nameOfContext } from '../components/deep/drivers/libraries';
import type { HoleNote } from '../telemetry/meter';
import { detach } from '../util/strings';
import type { Outcome } from './forecast';
import { Repeats } from './repeats';

const MAX_NAME_LENGTH = 100;
export const MAX_NOTES = 10;
/** What recording adds to a miss, in renders of the component. */
const MISS_PENALTY = 1.5;

export function shorten(name: string): string {
  return detach(name.slice(0, MAX_NAME_LENGTH));
}

/** One use in a sampled render, and what caching it would give. */
export interface Trial {
  /** Absent if its props have none. */
  key: string | undefined;
  renderMs: number;
  outcome: Outcome;
}

/** What one way of caching a component would save, and what would stay live. */
export class Prospect {
  readonly live = new Map<string, HoleNote>();
  readonly repeats = new Repeats();
  /** Weighted sums, of the uses whose saving is known. */
  private savedMs = 0;
  private renderMs = 0;

  /** Takes the uses of one render. */
  add(trials: readonly Trial[], weight: number): void {
    for (const { renderMs, outcome } of trials) {
      this.noteLiveParts(outcome);
      if (outcome.savedMs === undefined) continue;
      this.savedMs += weight * outcome.savedMs;
      this.renderMs += weight * renderMs;
    }
    this.repeats.add(trials.map(({ key, outcome }) => key && [key, ...outcome.contexts].join()));
  }

  /** What hits would save of `renderMs`, if every use were one. */
  hitsSaveOf(renderMs: number): number {
    return this.renderMs > 0 ? (this.savedMs * renderMs) / this.renderMs : 0;
  }

  /** The same, less what the misses cost. */
  savingOf(renderMs: number): number {
    const { rate } = this.repeats;
    return rate * this.hitsSaveOf(renderMs) - (1 - rate) * MISS_PENALTY * renderMs;
  }

  private noteLiveParts({ live }: Outcome): void {
    for (const { cause, span, read } of live) {
      if (this.live.size >= MAX_NOTES) break;
      const where = shorten(span.where);
      if (this.live.has(`${cause} ${where}`)) continue;
      const context = read && shorten(nameOfContext(read.context, read.value));
      this.live.set(`${cause} ${where}`, { cause, where, ...(context && { context }) });
    }
  }
}
