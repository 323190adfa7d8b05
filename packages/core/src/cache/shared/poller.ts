import { PURGE_TTL_MS } from './layout';

/** Polls start a little early, so that their answer too comes within the interval. */
const SHARE_OF_INTERVAL = 0.9;
/** Whatever the interval, purges must be read long before they expire. */
const LONGEST_PERIOD_MS = PURGE_TTL_MS / 10;
export const URGENT_PERIOD_MS = 250;
/** A client that is still connecting may refuse the first poll. */
const START_RETRIES_MS = [10, 30, 70, 150];

interface Polled {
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
    const pollIfUrgent = (): void => {
      if (target.isUrgent()) void this.poll();
    };
    this.timers = [
      setInterval(() => this.poll(), periodMs).unref(),
      setInterval(pollIfUrgent, URGENT_PERIOD_MS).unref(),
      ...START_RETRIES_MS.map((ms) => setTimeout(pollIfUrgent, ms).unref()),
    ];
    // Not at once: the app may connect its client in the next statement.
    void Promise.resolve().then(() => this.poll());
  }

  stop(): void {
    this.timers.forEach(clearInterval);
  }

  private async poll(): Promise<void> {
    if (this.isPolling) return;
    this.isPolling = true;
    // `StoreClient` has reported the failure.
    await this.target.poll().catch(() => {});
    this.isPolling = false;
  }
}
