import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Http2Stream } from 'node:http2';
import type { RequestHead } from '../http/target';
import { watchOf } from './request-watch';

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
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

export function readRequestHead(req: RoutedRequest): RequestHead {
  const url = originalUrlOf(req);
  const watch = watchOf(req);
  const headers = watch?.headers ?? req.headers;
  const routed = req.originalUrl === undefined ? url : `${req.baseUrl ?? ''}${req.url}`;
  return {
    method: req.method ?? '',
    url,
    rewrittenUrl: routed === url ? '' : routed,
    headers,
    sentHeaders: watch?.sent,
    hasBody: hasBody(req, headers),
    isEncrypted: Boolean((req.socket as { encrypted?: boolean } | undefined)?.encrypted),
  };
}
