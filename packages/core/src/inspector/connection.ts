// The little that the inspector asks of a server. Node's `req` and `res` are these.
import type { IncomingMessage, OutgoingHttpHeader, OutgoingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';

export type Incoming = Readable & Pick<IncomingMessage, 'method' | 'url' | 'headers'>;

export interface Outgoing {
  getHeader(name: string): OutgoingHttpHeader | undefined;
  setHeader(name: string, value: string | string[]): unknown;
  writeHead(status: number, headers: OutgoingHttpHeaders): unknown;
  end(body: string): unknown;
}
