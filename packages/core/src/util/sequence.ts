import { processWide } from './process-wide';

// A closure, because Jest empties global objects after a test file, and requests still arrive then.
const next = processWide('sequence', () => {
  let last = 0;
  return (): number => ++last;
});

/**
 * A number that orders the requests and invalidations of this process. It is a count and not a
 * time, so two in one millisecond, or a clock that is set back, cannot confuse their order.
 */
export function nextSequence(): number {
  return next();
}
