import type { Meter } from './meter';
import type { Reporter } from './reporter';
import { countsOf, RESULTS, type Counts } from './counts';

export const STEP_MS = 10_000;
export const STEPS = 30;

/** Recent requests of each rule and component, in steps, for the inspector's charts. */
export class History {
  /** The counts at the start of each step, oldest first. */
  private readonly readings: Map<Meter, Counts>[] = [];
  private readonly timer: NodeJS.Timeout;

  constructor(private readonly reporter: Reporter) {
    this.startStep();
    this.timer = keepStepping(new WeakRef(this));
  }

  stop(): void {
    clearInterval(this.timer);
  }

  startStep(): void {
    const meters = this.reporter.meters();
    this.readings.push(new Map(meters.map((meter) => [meter, countsOf([meter])])));
    if (this.readings.length > STEPS) this.readings.shift();
  }

  /** What each step added, oldest first. The last one is still under way. */
  stepsOf(meter: Meter): Counts[] {
    const marks = this.readings.map((reading) => reading.get(meter) ?? countsOf([]));
    return marks.map((start, index) => {
      const step = { ...(marks[index + 1] ?? countsOf([meter])) };
      for (const result of RESULTS) step[result] -= start[result];
      return step;
    });
  }
}

/** The timer keeps neither the process nor the cache alive. */
function keepStepping(history: WeakRef<History>): NodeJS.Timeout {
  const timer = setInterval(() => {
    const alive = history.deref();
    if (alive) alive.startStep();
    else clearInterval(timer);
  }, STEP_MS).unref();
  return timer;
}
