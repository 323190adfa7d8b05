// Middleware before the cache may read data for the page, so a request begins on arrival.
import { channel } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { processWide } from '../util/process-wide';
import { nextSequence } from '../util/sequence';
import { Dependencies } from './dependencies';
import { enterScope, type RequestLife } from './scope';

export interface Arrival extends RequestLife {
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
    dependencies: new Dependencies(),
    reader: undefined,
    hasEnded: false,
  });
}

/** Call it just before a server hands the request to its listeners, which then run in its scope. */
export function beginRequest(req: IncomingMessage): Arrival {
  const arrival = noteArrival(req);
  const { sequence, time: arrivedAt, dependencies } = arrival;
  enterScope({ sequence, arrivedAt, dependencies, life: arrival });
  return arrival;
}

export function endRequest(req: IncomingMessage): void {
  const arrival = arrivalOf(req);
  if (!arrival) return;
  arrival.hasEnded = true;
  arrival.reader = undefined;
}

/** `undefined` for a request that no `node:http` server has announced. */
export function arrivalOf(req: IncomingMessage): Arrival | undefined {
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
    responses.subscribe((message) => endRequest((message as Announcement).request));
    const state = { requests, responses, since: nextSequence() };
    return () => state;
  });
  return watch().since;
}
