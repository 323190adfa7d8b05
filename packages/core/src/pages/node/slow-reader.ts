import type { ServerResponse } from 'node:http';
import { MAX_STALL_MS } from '../limits';

/**
 * Calls `onSlow` once the app has waited `MAX_STALL_MS` in all for its client to read. Call the
 * result whenever a write says to wait.
 */
export function watchReader(res: ServerResponse, onSlow: () => void): () => void {
  let stalledMs: number | undefined;
  let stall: { since: number; timer: NodeJS.Timeout } | undefined;

  function onDrain(): void {
    if (!stall) return;
    clearTimeout(stall.timer);
    stalledMs = (stalledMs ?? 0) + performance.now() - stall.since;
    stall = undefined;
  }

  return () => {
    if (stall) return;
    if (stalledMs === undefined) res.on('drain', onDrain);
    stalledMs ??= 0;
    const timer = setTimeout(onSlow, Math.max(0, MAX_STALL_MS - stalledMs)).unref();
    stall = { since: performance.now(), timer };
  };
}
