// What the inspector says of the shared store.
import type { StoreStatus } from '../cache/shared/shared-tier';
import { formatTime } from './format';

/** For how long after an outage the page says that it is over. */
const RECENT_MS = 5 * 60_000;

const TROUBLES: Record<Exclude<StoreStatus['state'], 'up'>, string> = {
  connecting: 'The shared store has not answered yet.',
  slow: 'The shared store is too slow, so requests do without it until it is quick again.',
  down: 'The shared store is not answering. This process is on its own until it is back.',
  'read-only': 'The shared store answers, but refuses writes. It may be full or read-only.',
};

export function troubleOf(status: StoreStatus | undefined): string | undefined {
  return status && status.state !== 'up' ? TROUBLES[status.state] : undefined;
}

export function recoveryOf(status: StoreStatus | undefined): string | undefined {
  if (status?.state !== 'up' || status.backForMs > RECENT_MS) return undefined;
  const since = formatTime(Math.max(1000, Math.round(status.backForMs / 1000) * 1000));
  const purges = status.hasUnsentPurges ? 'Some purges are on their way' : 'No purge is waiting';
  return `The shared store is back, and has answered for ${since}. ${purges}.`;
}

export function summaryOf(status: StoreStatus | undefined): string {
  if (!status) return 'No shared store';
  return status.state === 'up' ? 'The shared store is healthy' : 'The shared store is not healthy';
}

export function reachOfPurge(status: StoreStatus | undefined): string {
  if (!status) return 'Reaches this process only.';
  return status.state === 'up' || status.state === 'slow'
    ? 'Reaches every process that shares the store.'
    : 'Reaches this process now, and the others once the store takes it.';
}
