// What the outer half does to an answer whose body earlier middleware has left alone.
import { shortLived } from '../../util/short-lived';
import { MAX_UNREAD_MS } from '../limits';
import { completionOf } from '../policy/completion';
import type { Reply } from '../policy/reply';
import { drain } from '../http/body-stream';
import { OutgoingResponse } from './outgoing';

/** Is given the response that all middleware has had, and gives the one to send. */
export type Completion = (response: Response) => Response | Promise<Response>;

/** Middleware that sets a header often puts the same body into a new response. */
function hasSameBody(response: Response, given: Response): boolean {
  return response === given || (response.status === given.status && response.body === given.body);
}

/**
 * A compressor would do for each hit what the cache has done once. So until some code reads the body,
 * the request seems to take no coding. The result ends that.
 */
function hideCodings(headers: Headers, given: Response): () => void {
  const { get } = headers;
  let isHidden = true;
  headers.get = shortLived((name) => {
    const isAsked = isHidden && String(name).toLowerCase() === 'accept-encoding';
    return isAsked && !given.body?.locked ? null : get.call(headers, name);
  });
  return () => (isHidden = false);
}

/** `given` is the plain form of `reply`, which earlier middleware is about to get. */
export function completeHit(request: Request, given: Response, reply: Reply): Completion {
  const show = reply.headers['Content-Encoding'] ? hideCodings(request.headers, given) : undefined;
  return (response) => {
    show?.();
    if (!hasSameBody(response, given)) return response;
    const outgoing = new OutgoingResponse(() => response);
    const headers = completionOf(reply, outgoing);
    if (!headers) return response;
    outgoing.setHeaders(headers);
    if (reply.status === 304) outgoing.markNotModified();
    else outgoing.setContent(reply);
    return keepReadable(outgoing.toResponse(), reply);
  };
}

/** Code around the cache that reads a hit as text may rewrite it, and so is given its plain form. */
export function keepReadable(response: Response, reply: Reply): Response {
  if (reply.body.length === 0) return response;
  const text = async (): Promise<string> => {
    const { headers } = response;
    const plain = reply.plain();
    for (const name of ['Content-Encoding', 'Content-Length', 'ETag']) {
      if (plain.headers[name]) headers.set(name, String(plain.headers[name]));
      else headers.delete(name);
    }
    return plain.body.toString();
  };
  return Object.defineProperty(response, 'text', { value: text, configurable: true });
}

/**
 * The visitor has the page already, but the cache does not. The 304 waits for the body, because the
 * app takes the end of the answer for its client leaving.
 */
export function completeAsNotModified(given: Response): Completion {
  return async (response) => {
    if (!hasSameBody(response, given)) return response;
    await drain(response.body, AbortSignal.timeout(MAX_UNREAD_MS)).catch(() => {});
    const outgoing = new OutgoingResponse(() => response);
    outgoing.markNotModified();
    return outgoing.toResponse();
  };
}
