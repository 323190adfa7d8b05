// Session helpers such as React Router's take a Fetch `Request`, which Node's servers do not have.
import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import type { ContextExtras } from '../config/options';
import { pairsOf } from '../http/fields';
import { watchFetchReads } from '../watch/headers-watch';
import { quietly, watchOf } from '../watch/request-watch';
import { headersOf, originalUrlOf } from './request';

/** It has no body, which is the app's to read. */
function toFetchRequest(req: IncomingMessage & { protocol?: string }): Request {
  const headers = headersOf(req);
  const isEncrypted = (req.socket as Partial<TLSSocket> | undefined)?.encrypted;
  const scheme = req.protocol ?? (isEncrypted ? 'https' : 'http');
  const url = `${scheme}://${headers.host ?? headers[':authority']}${originalUrlOf(req)}`;
  return new Request(url, { method: req.method, headers: pairsOf(headers) });
}

export class NodeContextExtras implements ContextExtras {
  private made: Request | undefined;

  constructor(private readonly req: IncomingMessage) {}

  get request(): Request {
    if (this.made) return this.made;
    const request = quietly(() => toFetchRequest(this.req));
    const watch = watchOf(this.req);
    if (watch) watchFetchReads(request.headers, watch);
    return (this.made = request);
  }
}
