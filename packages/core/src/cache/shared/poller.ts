import { PURGE_TTL_MS } from './layout';

/** Polls start a little early, so that their answer too comes within the interval. */
const SHARE_OF_INTERVAL = 0.9;
/** Whatever the interval, purges must be read long before they expire. */
const LONGEST_PERIOD_MS = PURGE_TTL_MS / 10;
export const URGENT_PERIOD_MS = 250;
/** A client that is still connecting may refuse the first poll. */
const START_RETRIES_MS = [10, 30, 70, 150];

/**
 * Polls at once and then at intervals, one poll at a time, until the result is called. `isUrgent`
 * says whether to poll sooner than usual. It never keeps the process alive.
 */
export function startPolling(
  intervalMs: number,
  poll: () => Promise<void>,
  isUrgent: () => boolean,
): () => void {
  let isPolling = false;
  const pollIfIdle = async (): Promise<void> => {
    if (isPolling) return;
    isPolling = true;
    // `StoreClient` has reported the failure.
    await poll().catch(() => {});
    isPolling = false;
  };
  const pollIfUrgent = (): unknown => isUrgent() && pollIfIdle();
  const periodMs = Math.min(intervalMs * SHARE_OF_INTERVAL, LONGEST_PERIOD_MS);
  const timers = [
    setInterval(pollIfIdle, periodMs).unref(),
    setInterval(pollIfUrgent, URGENT_PERIOD_MS).unref(),
    ...START_RETRIES_MS.map((ms) => setTimeout(pollIfUrgent, ms).unref()),
  ];
  // Not at once: the app may connect its client in the next statement.
  void Promise.resolve().then(pollIfIdle);
  return () => timers.forEach(clearInterval);
}
