// A Fetch request's headers as a plain object.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import * as node from '../node/request';
import { quietly, watchOf } from '../watch/request-watch';
import { hostOf } from './request';

const PROBE = 'ssr-cache/probe';

/**
 * Node's own object, if `source` still answers from that. A server's lazy `Headers` does until it is
 * changed, and to list it would cost more than the rest of a hit.
 */
function headersBehind(source: Headers, req: IncomingMessage): IncomingHttpHeaders | undefined {
  const headers = node.headersOf(req);
  const { accept } = headers;
  const lines = watchOf(req)?.rawHeaders ?? req.rawHeaders;
  // Node drops some repeated lines that `Headers` joins.
  const isExact = req.httpVersionMajor === 1 && lines.length === 2 * Object.keys(headers).length;
  if (!isExact || accept === undefined || Object.isFrozen(headers)) return undefined;
  headers.accept = PROBE;
  try {
    return source.get('accept') === PROBE ? headers : undefined;
  } finally {
    headers.accept = accept;
  }
}

/** No read of the result is noted. Ask again after a change to the request. */
export function headersOf(request: Request, req?: IncomingMessage): IncomingHttpHeaders {
  const host = hostOf(request.url);
  return quietly(() => {
    const own = req && headersBehind(request.headers, req);
    if (own?.host === host) return own;
    const copy: IncomingHttpHeaders = { host, ...Object.fromEntries(request.headers) };
    // The app takes its address from the URL, so the key must hold that one too.
    if (copy.host !== host) copy[':authority'] = host;
    return copy;
  });
}
