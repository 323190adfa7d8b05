// Each of React's small chunks takes a trip to the compressor's thread, and React Router also flushes
// after each. The writes of one turn of the event loop reach the client together anyway, so they are joined.
import type { ServerResponse } from 'node:http';
import { types } from 'node:util';
import type { Method } from '../../util/intercept';
import { shortLived } from '../../util/short-lived';

const MAX_JOINED_BYTES = 256 * 1024;

/**
 * Does nothing unless earlier middleware compresses. Flushes are joined only after the app has once
 * waited for the compressor, so that the first bytes leave as early as they would without it.
 */
export function joinWrites(res: ServerResponse & { flush?: () => void }): void {
  const { flush } = res;
  if (typeof flush !== 'function') return;
  const write = res.write as Method;
  const end = res.end as Method;
  let chunks: Uint8Array[] = [];
  let size = 0;
  /** Whether the compressor has taken the last write without asking to wait. */
  let isJoining = false;
  let wantsFlush = false;
  let hasWaited = false;
  let hasEnded = false;

  /** Once the compressor asks to wait, the app must hear of it. */
  function release(): void {
    if (size === 0) return;
    const joined = Buffer.concat(chunks);
    [chunks, size] = [[], 0];
    if (res.destroyed) return;
    if (write.call(res, joined) === false) isJoining = false;
    if (wantsFlush) flush?.call(res);
    wantsFlush = false;
  }

  res.flush = shortLived(() => {
    if (size === 0) return flush.call(res);
    wantsFlush = true;
    if (!hasWaited) release();
  });

  res.write = shortLived(function (...args: unknown[]) {
    const [chunk] = args;
    const fits =
      args.length === 1 && types.isUint8Array(chunk) && size + chunk.length <= MAX_JOINED_BYTES;
    if (isJoining && fits) {
      if (size === 0) setImmediate(release);
      chunks.push(chunk);
      size += chunk.length;
      return true;
    }
    release();
    const hasRoom = write.apply(res, args) !== false;
    hasWaited ||= !hasRoom;
    isJoining = hasRoom && !hasEnded && res.hasHeader('content-encoding');
    return hasRoom;
  }) as ServerResponse['write'];

  res.end = shortLived(function (...args: unknown[]) {
    wantsFlush = false;
    release();
    // Earlier middleware may write from its own `end`.
    [isJoining, hasEnded] = [false, true];
    return end.apply(res, args);
  }) as ServerResponse['end'];
}
