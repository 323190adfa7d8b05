import type { ServerResponse } from 'node:http';
import { StallClock } from '../http/stall-clock';

/** Calls `onSlow` if the client holds the app up. Call the result whenever a write says to wait. */
export function watchReader(res: ServerResponse, onSlow: () => void): () => void {
  let clock: StallClock | undefined;
  return () => {
    if (!clock) res.on('drain', () => clock?.stop());
    (clock ??= new StallClock(onSlow)).start();
  };
}
