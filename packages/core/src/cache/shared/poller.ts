import { PURGE_TTL_MS } from './layout';

/** Polls start a little early, so that their answer too comes within the interval. */
const SHARE_OF_INTERVAL = 0.9;
/** Whatever the interval, purges must be read long before they expire. */
const LONGEST_PERIOD_MS = PURGE_TTL_MS / 10;
const URGENT_PERIOD_MS = 250;

export interface Polled {
  poll(): Promise<void>;
  /** Whether to poll sooner than usual. */
  isUrgent(): boolean;
}

/** Polls at once and then at intervals, one poll at a time. It never keeps the process alive. */
export class Poller {
  private readonly timers: NodeJS.Timeout[];
  private isPolling = false;

  constructor(
    intervalMs: number,
    private readonly target: Polled,
  ) {
    const periodMs = Math.min(intervalMs * SHARE_OF_INTERVAL, LONGEST_PERIOD_MS);
    this.timers = [
      setInterval(() => this.poll(), periodMs).unref(),
      setInterval(() => target.isUrgent() && this.poll(), URGENT_PERIOD_MS).unref(),
    ];
    void this.poll();
  }

  stop(): void {
    this.timers.forEach(clearInterval);
  }

  private async poll(): Promise<void> {
    if (this.isPolling) return;
    this.isPolling = true;
    // The link has reported the failure.
    await this.target.poll().catch(() => {});
    this.isPolling = false;
  }
}
