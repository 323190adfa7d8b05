// Middleware before the cache may read data for the page, so a request begins on arrival.
import { channel } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { processWide } from '../util/process-wide';
import { nextSequence } from '../util/sequence';
import { enterScope } from './scope';
import { RequestState } from './state';

export interface Arrival extends RequestState {
  /** The server's own classes, before a framework has changed the prototypes. */
  Request?: typeof IncomingMessage;
  Response?: typeof ServerResponse;
}

type Arrived = Record<symbol, Arrival | undefined>;

const ARRIVAL = processWide('arrival', () => Symbol('ssr-cache.arrival'));

export function noteArrival(req: object, url?: string): Arrival {
  return ((req as Arrived)[ARRIVAL] = new RequestState(url));
}

/** Call it just before a server hands the request to its listeners, which then run in its scope. */
export function beginRequest(req: IncomingMessage): Arrival {
  const request = noteArrival(req, req.url);
  enterScope({ request, sequence: request.sequence, dependencies: request.dependencies });
  return request;
}

/** `undefined` for a request that no `node:http` server has announced. */
export function arrivalOf(req: object): Arrival | undefined {
  return (req as Arrived)[ARRIVAL];
}

interface Announcement {
  request: IncomingMessage;
  response: ServerResponse;
}

function onRequest(message: unknown): void {
  const { request, response } = message as Announcement;
  const arrival = beginRequest(request);
  arrival.Request = request.constructor as typeof IncomingMessage;
  arrival.Response = response.constructor as typeof ServerResponse;
}

/**
 * Notes the arrival of every request to this process from now on. It gives a sequence number that is
 * lower than any of theirs.
 */
export function watchArrivals(): number {
  const watch = processWide('arrivals', () => {
    // They are kept here because Node holds a channel only weakly.
    const requests = channel('http.server.request.start');
    const responses = channel('http.server.response.finish');
    requests.subscribe(onRequest);
    responses.subscribe((message) => arrivalOf((message as Announcement).request)?.end());
    const state = { requests, responses, since: nextSequence() };
    return () => state;
  });
  return watch().since;
}
