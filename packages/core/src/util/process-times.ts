import { performance } from 'node:perf_hooks';

/** The CPU time that the process has used, in milliseconds. */
export function cpuNow(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** How long the event loop has had nothing to do but wait, in milliseconds. */
export function idleNow(): number {
  return performance.nodeTiming.idleTime;
}
