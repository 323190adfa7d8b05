import ms from 'ms';
import { setupError } from './errors';

/** Milliseconds, or a string such as `'30s'` or `'5m'`. */
export type Duration = number | string;

export function parseDuration(value: Duration, option: string): number {
  const parsed: unknown = typeof value === 'string' && value ? ms(value as ms.StringValue) : value;
  if (typeof parsed !== 'number' || Number.isNaN(parsed) || parsed < 0) {
    throw setupError(option, `must be milliseconds or a string such as '30s' or '5m'.`);
  }
  return parsed;
}
