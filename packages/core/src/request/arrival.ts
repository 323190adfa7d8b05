// Middleware before the cache may read data for the page, so a request is dated when it arrives.
import { channel } from 'node:diagnostics_channel';
import type { IncomingMessage } from 'node:http';
import { processWide } from '../model/process-wide';
import { stamp } from '../model/stamp';

export interface Arrival {
  /** By `stamp()`. */
  date: number;
  /** By `Date.now()`. */
  time: number;
  /** Before any code has rewritten it. */
  url: string;
}

type Arrived = IncomingMessage & Record<symbol, Arrival | undefined>;

const ARRIVAL = processWide('arrival', () => Symbol('ssr-cache.arrival'));

export function noteArrival(req: IncomingMessage, url = req.url ?? ''): Arrival {
  return ((req as Arrived)[ARRIVAL] = { date: stamp(), time: Date.now(), url });
}

/** `undefined` for a request that no `node:http` server has announced. */
export function arrivalOf(req: IncomingMessage): Arrival | undefined {
  return (req as Arrived)[ARRIVAL];
}

function onRequest(message: unknown): void {
  noteArrival((message as { request: IncomingMessage }).request);
}

/** Notes the arrival of every request to this process from now on. */
export function watchArrivals(): void {
  processWide('arrivals', () => {
    const requests = channel('http.server.request.start');
    requests.subscribe(onRequest);
    // Returned so that it is kept: Node holds a channel only weakly.
    return () => requests;
  });
}
