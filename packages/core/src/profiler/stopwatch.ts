import { ownNow } from '../components/internals/ambient';
import { idleNow } from '../util/idle-time';

export interface Account {
  ms: number;
}

/** Charges each stretch of a render to one account, or to none while the profiler itself works. */
export class Stopwatch {
  /** All the time that it ran, which includes the profiler's own work. */
  elapsedMs = 0;
  /** What it had charged to accounts when React first paused or ended. */
  firstPassMs: number | undefined;
  /** How long the event loop had been idle when it last ran. */
  idleMs = 0;
  /** Is told when React first paused or ended, and when it had begun. */
  onFirstPass: ((start: number, end: number) => void) | undefined;
  private chargedMs = 0;
  private isRunning = false;
  private account: Account | undefined;
  private since = 0;
  private isStopScheduled = false;

  chargeTo(account: Account | undefined): void {
    // React gives no sign when it yields to wait for data, but a microtask runs as soon as it has.
    if (account && !this.isStopScheduled) this.stopAfterThisTask();
    const now = ownNow();
    const ms = this.isRunning ? now - this.since : 0;
    this.elapsedMs += ms;
    if (this.account) {
      this.account.ms += ms;
      this.chargedMs += ms;
    }
    this.account = account;
    this.since = now;
    this.isRunning = true;
  }

  /** What follows is neither the render's time nor the profiler's. */
  stop(): void {
    if (!this.isRunning) return;
    this.chargeTo(undefined);
    this.isRunning = false;
    if (this.firstPassMs === undefined) this.onFirstPass?.(this.since - this.elapsedMs, this.since);
    this.firstPassMs ??= this.chargedMs;
    this.idleMs = idleNow();
  }

  private stopAfterThisTask(): void {
    this.isStopScheduled = true;
    void Promise.resolve().then(() => {
      this.isStopScheduled = false;
      this.stop();
    });
  }
}
