import { MAX_STALL_MS } from '../limits';

/** Calls `onSlow` once the app has waited `MAX_STALL_MS` in all for its client to read. */
export class StallClock {
  private stalledMs = 0;
  private stall: { since: number; timer: NodeJS.Timeout } | undefined;

  constructor(private readonly onSlow: () => void) {}

  start(): void {
    this.stall ??= {
      since: performance.now(),
      timer: setTimeout(this.onSlow, Math.max(0, MAX_STALL_MS - this.stalledMs)).unref(),
    };
  }

  stop(): void {
    if (!this.stall) return;
    clearTimeout(this.stall.timer);
    this.stalledMs += performance.now() - this.stall.since;
    this.stall = undefined;
  }
}
