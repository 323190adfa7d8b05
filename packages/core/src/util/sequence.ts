import { processWide } from './process-wide';

/**
 * A number that orders the requests and invalidations of this process. It is a count and not a
 * time, so two in one millisecond, or a clock that is set back, cannot confuse their order.
 */
export const nextSequence: () => number = processWide('sequence', () => {
  // A closure, because Jest empties global objects after a test file, and requests still arrive then.
  let last = 0;
  return (): number => ++last;
});
