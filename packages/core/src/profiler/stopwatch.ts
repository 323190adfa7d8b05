import { ownNow } from '../components/internals/ambient';
import { cpuNow, idleNow } from '../util/process-times';

export interface Account {
  ms: number;
}

/** Charges each stretch of a render to one account, or to none while the profiler itself works. */
export class Stopwatch {
  /** The time of the profiler's own work. */
  ownMs = 0;
  /** The CPU time of the process while it ran, which is too slow to ask for each account. */
  cpuMs = 0;
  /** How long the event loop had been idle when it last ran. */
  idleMs = 0;
  private cpuSince = 0;
  private isRunning = false;
  private account: Account | undefined;
  private since = 0;
  private isStopScheduled = false;

  chargeTo(account: Account | undefined): void {
    // React gives no sign when it yields to wait for data, but a microtask runs as soon as it has.
    if (account && !this.isStopScheduled) this.stopAfterThisTask();
    if (!this.isRunning) this.cpuSince = cpuNow();
    const now = ownNow();
    if (this.account) this.account.ms += now - this.since;
    else if (this.isRunning) this.ownMs += now - this.since;
    this.account = account;
    this.since = now;
    this.isRunning = true;
  }

  /** What follows is neither the render's time nor the profiler's. */
  stop(): void {
    if (!this.isRunning) return;
    this.chargeTo(undefined);
    this.isRunning = false;
    this.cpuMs += cpuNow() - this.cpuSince;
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
