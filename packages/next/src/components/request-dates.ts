import { subscribe } from 'node:diagnostics_channel';
import { processWide, stamp } from '#core/adapter';

/**
 * Under `next start` we first see a request when it renders, after it has read its data. A purge
 * in between must still win, so entries are dated from when Node says that the request began.
 */
export function watchRequestDates(): (req: object | undefined) => number {
  return processWide('next.request-dates', () => {
    const dates = new WeakMap<object, number>();
    const earliest = stamp();
    subscribe('http.server.request.start', (message) => {
      dates.set((message as { request: object }).request, stamp());
    });
    return (req: object | undefined) => (req && dates.get(req)) ?? earliest;
  });
}
