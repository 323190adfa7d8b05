import ms from 'ms';
import { setupError } from './errors';

/** Milliseconds, or a string such as `'30s'` or `'5m'`. */
export type Duration = number | string;

/** Stands in for `Infinity`, which the stored formats cannot hold. */
const TEN_YEARS_MS = 10 * 365 * 24 * 3600 * 1000;

export function parseStorableDuration(value: Duration, option: string): number {
  return Math.min(parseDuration(value, option), TEN_YEARS_MS);
}

export function parseDuration(value: Duration, option: string): number {
  const parsed: unknown = typeof value === 'string' && value ? ms(value as ms.StringValue) : value;
  if (typeof parsed !== 'number' || Number.isNaN(parsed) || parsed < 0) {
    throw setupError(option, `must be milliseconds or a string such as '30s' or '5m'.`);
  }
  return parsed;
}
