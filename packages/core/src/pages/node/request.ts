import type { IncomingMessage } from 'node:http';
import type { RequestHead } from '../http/target';

/** Connect and Express keep these as they strip a mount's prefix from `url`. */
type RoutedRequest = IncomingMessage & { originalUrl?: string; baseUrl?: string };

/** The URL as the client sent it. */
export function originalUrlOf(req: RoutedRequest): string {
  return req.originalUrl ?? req.url ?? '';
}

export function readRequestHead(req: RoutedRequest): RequestHead {
  const url = originalUrlOf(req);
  const routed = req.originalUrl === undefined ? url : `${req.baseUrl ?? ''}${req.url}`;
  return {
    method: req.method ?? '',
    url,
    rewrittenUrl: routed === url ? '' : routed,
    headers: req.headers,
    isEncrypted: Boolean((req.socket as { encrypted?: boolean } | undefined)?.encrypted),
  };
}
