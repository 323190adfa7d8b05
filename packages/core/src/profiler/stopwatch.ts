import { ownNow } from '../components/internals/ambient';

export interface Account {
  ms: number;
}

/** Charges each stretch of a render to one account, or to none while the profiler itself works. */
export class Stopwatch {
  /** The time of the profiler's own work. */
  ownMs = 0;
  private isRunning = false;
  private account: Account | undefined;
  private since = 0;
  private isStopScheduled = false;

  chargeTo(account: Account | undefined): void {
    // React gives no sign when it yields to wait for data, but a microtask runs as soon as it has.
    if (account && !this.isStopScheduled) this.stopAfterThisTask();
    const now = ownNow();
    if (this.account) this.account.ms += now - this.since;
    else if (this.isRunning) this.ownMs += now - this.since;
    this.account = account;
    this.since = now;
    this.isRunning = true;
  }

  /** What follows is neither the render's time nor the profiler's. */
  stop(): void {
    this.chargeTo(undefined);
    this.isRunning = false;
  }

  private stopAfterThisTask(): void {
    this.isStopScheduled = true;
    void Promise.resolve().then(() => {
      this.isStopScheduled = false;
      this.stop();
    });
  }
}
