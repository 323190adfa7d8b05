import { IncomingMessage, ServerResponse, type Server } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import { linesOf } from '../http/fields';
import { beginRequest, type Arrival } from '../../request/arrival';
import { processWide } from '../../util/process-wide';
import { REFRESH_TIMEOUT_MS } from '../limits';
import { headersOf } from './request';
import { quietly, watchOf } from '../watch/request-watch';

/** Runs the whole app for `req`, where `model`, the visitor's request, came through no `http.Server`. */
export type Dispatch = (
  req: IncomingMessage,
  res: ServerResponse,
  model: IncomingMessage,
) => unknown;

/** The requests that the cache has sent itself. */
export const repeats = processWide('refreshes', () => new WeakSet<IncomingMessage>());

/** What an app may ask of a connection, to learn who is at its other end. */
const SOCKET_FACTS = [
  ...['remoteAddress', 'remotePort', 'remoteFamily', 'localAddress', 'localPort', 'localFamily'],
  ...['encrypted', 'authorized', 'authorizationError', 'servername', 'alpnProtocol', 'server'],
];
/** Each is asked at once: a socket that has closed no longer knows. */
const SOCKET_QUESTIONS = [
  ...['address', 'getPeerCertificate', 'getPeerX509Certificate', 'getCertificate', 'getCipher'],
  ...['getX509Certificate', 'getProtocol', 'getEphemeralKeyInfo', 'getSharedSigalgs'],
  ...['getSession', 'getFinished', 'getPeerFinished', 'isSessionReused'],
];
const SOCKET_SETTINGS = ['setTimeout', 'setNoDelay', 'setKeepAlive', 'ref', 'unref'];

/** A refresh asks for the whole page, whatever the visitor had or wanted. */
export const NOT_INHERITED = /^(if-|range$|cache-control$|pragma$|expect$|upgrade$)/i;

/** Node's own way from raw lines to `headers`, with its rules for repeated names. */
interface ParsedMessage {
  _addHeaderLines(lines: string[], count: number): void;
}

/** A connection that looks like the visitor's and discards what is written to it. */
function createSocket(model: Socket | undefined): Socket {
  const socket = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  const source = (model ?? {}) as Record<string, unknown>;
  const copy: Record<string, unknown> = { address: () => ({}), destroySoon: () => socket.end() };
  for (const name of SOCKET_FACTS) copy[name] = source[name];
  for (const name of SOCKET_SETTINGS) copy[name] = () => socket;
  for (const name of SOCKET_QUESTIONS) {
    const ask = source[name];
    if (typeof ask !== 'function') continue;
    // The argument asks `getPeerCertificate` for the whole chain. The others take none.
    const answer: unknown = ask.call(model, true);
    copy[name] = () => answer;
  }
  return Object.assign(socket, copy) as unknown as Socket;
}

/** What the compatibility API of HTTP/2 has, and the classes of HTTP/1 lack. */
function imitateHttp2(req: IncomingMessage, res: ServerResponse, model: IncomingMessage): void {
  const { authority, scheme } = model as unknown as Http2ServerRequest;
  Object.assign(req, { httpVersion: '2.0', httpVersionMajor: 2, httpVersionMinor: 0 });
  Object.assign(req, { authority, scheme });
  Object.assign(req.headers, { ':method': req.method, ':path': req.url });
  Object.assign(res, { setTrailer() {} });
}

/** The server that a request came through, if a background request can enter there too. */
export function serverOf({ socket }: IncomingMessage): Server | undefined {
  const { server } = (socket ?? {}) as { server?: Server };
  return server?.listenerCount?.('request') ? server : undefined;
}

/** Node's own listeners would begin to read the connection. */
const NODE_LISTENER = /^(tls)?connectionListener$/i;

/** Whoever lists a server's connections, to close them later, forgets only those that it heard of. */
function announceConnection(server: Server, socket: Socket): void {
  const event = (socket as Partial<TLSSocket>).encrypted ? 'secureConnection' : 'connection';
  for (const listener of server.listeners(event)) {
    if (!NODE_LISTENER.test(listener.name)) listener.call(server, socket);
  }
}

/** From the server, the request meets again whatever changed its headers on their way here. */
function headerLinesOf(req: IncomingMessage): string[] {
  if (serverOf(req)) return watchOf(req)?.rawHeaders ?? req.rawHeaders;
  const entries = Object.entries(headersOf(req));
  return entries.flatMap(([name, value]) => linesOf(value).flatMap((line) => [name, line]));
}

/** A GET like `model`, for `url`, that no client waits for. Destroy its socket to abandon it. */
function createBackgroundRequest(
  model: IncomingMessage,
  url: string,
  { Request = IncomingMessage, Response = ServerResponse }: Arrival,
): { req: IncomingMessage; res: ServerResponse } {
  const headerLines = headerLinesOf(model);
  const socket = quietly(() => createSocket(model.socket));
  const req = new Request(socket);
  Object.assign(req, { method: 'GET', url });
  Object.assign(req, { httpVersion: '1.1', httpVersionMajor: 1, httpVersionMinor: 1 });
  const lines = headerLines.filter(
    (_line, at) => !NOT_INHERITED.test(`${headerLines[at - (at % 2)]}`),
  );
  (req as IncomingMessage & ParsedMessage)._addHeaderLines(lines, lines.length);
  // Only now: the lines of a complete message are taken for trailers.
  req.complete = true;
  req.push(null);

  // What a server does for a real connection.
  const res = new Response(req);
  if (model.httpVersionMajor === 2) imitateHttp2(req, res, model);
  res.assignSocket(socket);
  // Only a server can clear Node's own flag, and `pipe` waits for as long as that is set.
  Object.defineProperty(res, 'writableNeedDrain', { get: () => socket.writableNeedDrain });
  socket.on('drain', () => res.emit('drain'));
  socket.on('error', () => socket.destroy());
  res.setMaxListeners(res.getMaxListeners() + 2);
  res.once('finish', () => socket.destroy());
  res.once('close', () => req.destroy());
  return { req, res };
}

export function prepareRepeat(
  model: IncomingMessage,
  url: string,
  arrival: Arrival,
  dispatch: Dispatch,
): () => Promise<number | undefined> {
  const server = serverOf(model);
  const { req, res } = createBackgroundRequest(model, url, arrival);
  repeats.add(req);
  return async () => {
    const { socket } = req;
    const closed = new Promise((resolve) => socket.once('close', resolve));
    const timer = setTimeout(() => socket.destroy(), REFRESH_TIMEOUT_MS).unref();
    try {
      if (server) announceConnection(server, socket);
      beginRequest(req).response = res;
      const sent = server ? server.emit('request', req, res) : dispatch(req, res, model);
      await Promise.race([closed, Promise.resolve(sent).then(() => closed)]);
      return res.writableEnded ? res.statusCode : undefined;
    } finally {
      clearTimeout(timer);
      socket.destroy();
    }
  };
}
