import { performance } from 'node:perf_hooks';

/** How long the event loop has had nothing to do but wait, in milliseconds. */
export function idleNow(): number {
  return performance.nodeTiming.idleTime;
}

/** How long it has had work to do, in milliseconds. */
export function busyNow(): number {
  return performance.now() - idleNow();
}
