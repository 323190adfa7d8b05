import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Http2Stream } from 'node:http2';
import type { TLSSocket } from 'node:tls';
import { getOrAdd } from '../../util/maps';
import { announcesBody, type RequestDetails, type RequestHead } from '../http/target';
import { fieldOf } from './field-watch';
import { watchOf } from '../watch/request-watch';

/** Connect and Express keep these as they strip a mount's prefix from `url`. */
type RoutedRequest = IncomingMessage & { originalUrl?: string; baseUrl?: string };

/** The URL as the client sent it. */
export function originalUrlOf(req: RoutedRequest): string {
  return req.originalUrl ?? req.url ?? '';
}

function hasBody(req: IncomingMessage, headers: IncomingHttpHeaders): boolean {
  // HTTP/2 announces a body in no header.
  const { stream } = req as { stream?: Partial<Http2Stream> };
  if (req.httpVersionMajor === 2 && stream?.endAfterHeaders === false) return true;
  return announcesBody(headers);
}

const certificates = new WeakMap<object, string>();

export function certificateOf(req: IncomingMessage): string {
  const socket = req.socket as Partial<TLSSocket> | undefined;
  if (!socket?.encrypted) return '';
  return getOrAdd(certificates, socket, () => socket.getPeerCertificate?.()?.fingerprint256 ?? '');
}

class Details implements RequestDetails {
  /** Each is read once: a socket that has closed no longer knows. */
  private fields: Map<string, string> | undefined;

  constructor(private readonly req: IncomingMessage) {}

  get rawHeaders(): readonly string[] {
    return watchOf(this.req)?.rawHeaders ?? this.req.rawHeaders ?? [];
  }

  isClaimed(input: string): boolean {
    return watchOf(this.req)?.isClaimed(input) ?? false;
  }

  field(input: string): string {
    return getOrAdd((this.fields ??= new Map()), input, () => fieldOf(this.req, input));
  }
}

/** The request's headers, in a form whose reads are not noted. */
export function headersOf(req: IncomingMessage): IncomingHttpHeaders {
  return watchOf(req)?.headers ?? req.headers;
}

export function readRequestHead(req: RoutedRequest): RequestHead {
  const url = originalUrlOf(req);
  const watch = watchOf(req);
  const headers = headersOf(req);
  const socket = req.socket as Partial<TLSSocket> | undefined;
  const routed = req.originalUrl === undefined ? url : `${req.baseUrl ?? ''}${req.url}`;
  return {
    method: req.method ?? '',
    url,
    rewrittenUrl: routed === url ? '' : routed,
    headers,
    sentHeaders: watch?.sent,
    hasBody: hasBody(req, headers),
    isEncrypted: Boolean(socket?.encrypted),
    certificate: certificateOf(req),
    details: new Details(req),
    native: req,
    visibleCredentials: undefined,
  };
}
