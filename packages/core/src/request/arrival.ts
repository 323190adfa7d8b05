// Middleware before the cache may read data for the page, so a request is numbered on arrival.
import { channel } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { processWide } from '../util/process-wide';
import { nextSequence } from '../util/sequence';

export interface Arrival {
  sequence: number;
  /** By `Date.now()`. */
  time: number;
  /** Before any code has rewritten it. */
  url: string;
  /** The server's own classes, before a framework has changed the prototypes. */
  Request?: typeof IncomingMessage;
  Response?: typeof ServerResponse;
}

type Arrived = IncomingMessage & Record<symbol, Arrival | undefined>;

const ARRIVAL = processWide('arrival', () => Symbol('ssr-cache.arrival'));

export function noteArrival(req: IncomingMessage, url = req.url ?? ''): Arrival {
  return ((req as Arrived)[ARRIVAL] = {
    sequence: nextSequence(),
    time: Date.now(),
    url,
    Request: undefined,
    Response: undefined,
  });
}

/** `undefined` for a request that no `node:http` server has announced. */
export function arrivalOf(req: IncomingMessage): Arrival | undefined {
  return (req as Arrived)[ARRIVAL];
}

function onRequest(message: unknown): void {
  const { request, response } = message as { request: IncomingMessage; response: ServerResponse };
  const arrival = noteArrival(request);
  arrival.Request = request.constructor as typeof IncomingMessage;
  arrival.Response = response.constructor as typeof ServerResponse;
}

/**
 * Notes the arrival of every request to this process from now on. It gives a sequence number that is
 * lower than any of theirs.
 */
export function watchArrivals(): number {
  const watch = processWide('arrivals', () => {
    // It is kept here because Node holds a channel only weakly.
    const state = { requests: channel('http.server.request.start'), since: nextSequence() };
    state.requests.subscribe(onRequest);
    return () => state;
  });
  return watch().since;
}
