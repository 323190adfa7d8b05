// Starts the watch of each request before any middleware can read it.
import { channel, type Channel, type ChannelListener } from 'node:diagnostics_channel';
import type { IncomingMessage, Server } from 'node:http';
import { arrivalOf, beginRequest } from '../../request/arrival';
import { processWide } from '../../util/process-wide';
import { expectQuery } from './field-watch';
import { watchHeadersOf } from './header-views';

const servers = processWide('watched-servers', () => new WeakSet<Server>());
/** Those whose framework has been seen to assign `req.query`. */
export const assigningQuery = processWide('assigning-query', () => new WeakSet<Server>());

function onRequest(this: Server, req: IncomingMessage): void {
  if (req.method !== 'GET' && req.method !== 'HEAD') return;
  // An HTTP/2 server announces no request.
  if (!arrivalOf(req)) beginRequest(req);
  watchHeadersOf(req);
  if (req.url?.includes('?') && assigningQuery.has(this)) expectQuery(req);
}

/**
 * Becomes its first listener: all middleware comes after that, and tracers that wrap `emit` before.
 * Says whether the server was new.
 */
export function watchServer(server: Server): boolean {
  if (servers.has(server)) return false;
  servers.add(server);
  server.prependListener('request', onRequest);
  return true;
}

const SUBSCRIBER = Symbol.for('ssr-cache.subscriber');

/** Watches the requests of every HTTP/1 server of this process from now on. */
export function watchServers(): void {
  processWide('server-watch', () => {
    const requests: Channel & { [SUBSCRIBER]?: ChannelListener } = channel(
      'http.server.request.start',
    );
    // A test runner gives each file its own globals, but all share the channel. The newest takes over.
    const earlier = requests[SUBSCRIBER];
    if (earlier) requests.unsubscribe(earlier);
    requests[SUBSCRIBER] = (message) => watchServer((message as { server: Server }).server);
    requests.subscribe(requests[SUBSCRIBER]);
    // Returned so that it is kept: Node holds a channel only weakly.
    return requests;
  });
}
