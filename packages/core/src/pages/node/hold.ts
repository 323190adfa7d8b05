import type { ServerResponse } from 'node:http';
import type { Method } from '../../util/intercept';
import { shortLived } from '../../util/short-lived';
import { isHttp2 } from './response';

/**
 * Just before the next byte would go out, asks `until` for a promise, and holds all bytes back that
 * long. It works on the socket, so that the response behaves for the app as it always does.
 */
export function holdResponse(res: ServerResponse, until: () => Promise<unknown> | undefined): void {
  if (isHttp2(res) || !res.socket) return;
  const socket = res.socket as unknown as Record<'write' | 'destroy', Method>;
  const { write, destroy } = socket;
  let held: unknown[][] | undefined;
  let isReleased = false;

  function release(): void {
    if (isReleased) return;
    isReleased = true;
    Object.assign(socket, { write, destroy });
    for (const args of held ?? []) write.apply(socket, args);
  }

  socket.write = shortLived((...args) => {
    const isFirstWrite = !held && !isReleased;
    if (isFirstWrite) {
      const pending = until();
      if (pending) {
        held = [];
        void pending.then(release, release);
      } else {
        release();
      }
    }
    if (isReleased) return write.apply(socket, args);
    held?.push(args);
    return true;
  });
  // An error handler that finds the answer sent ends the connection.
  socket.destroy = shortLived((...args) => {
    release();
    return destroy.apply(socket, args);
  });
}
