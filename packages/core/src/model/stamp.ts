import { processWide } from './process-wide';

const clock = processWide('stamp', () => ({ last: 0 }));

/**
 * A number that orders the requests and invalidations of this process. It is a count and not a
 * time, so two in one millisecond, or a clock that is set back, cannot confuse their order.
 */
export function stamp(): number {
  clock.last += 1;
  return clock.last;
}
