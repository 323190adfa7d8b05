// The body of an answer as a framework hands it to its hooks. They treat each form in its own way.
import { Readable } from 'node:stream';
import { shortLived } from '../../util/short-lived';
import type { BodyForm } from '../http/fields';
import type { Reply } from '../policy/reply';
import { discard, followBody, type BodyListener } from '../http/body-stream';

export function formOf(payload: unknown): BodyForm | undefined {
  if (payload == null) return 'empty';
  if (typeof payload === 'string') return 'string';
  if (Buffer.isBuffer(payload)) return 'buffer';
  if (typeof (payload as Readable).pipe === 'function') return 'stream';
  if (typeof (payload as ReadableStream).getReader === 'function') return 'web-stream';
  return Object.prototype.toString.call(payload) === '[object Response]' ? 'response' : undefined;
}

/** A listener for `data` would start the flow before its reader is there. */
function followStream(stream: Readable, listener: BodyListener): void {
  const { emit } = stream;
  stream.emit = shortLived((event: string | symbol, ...args: unknown[]) => {
    if (event === 'data') listener.onChunk?.(args[0] as Uint8Array);
    if (event === 'end') listener.onEnd('ended');
    return emit.call(stream, event, ...args);
  });
}

/** Shows `listener` the bytes of `payload` as they are read, and gives what to pass on in its place. */
export function followPayload(payload: unknown, listener: BodyListener): unknown {
  const form = formOf(payload);
  const web = form === 'response' ? (payload as Response).body : (payload as ReadableStream);
  if (form === 'stream') {
    followStream(payload as Readable, listener);
  } else if ((form === 'response' || form === 'web-stream') && web) {
    if (web.locked) return payload;
    const followed = followBody(web, listener);
    return form === 'response' ? new Response(followed, payload as Response) : followed;
  } else if (form) {
    if (form === 'string' || form === 'buffer') listener.onChunk?.(payload as Uint8Array);
    listener.onEnd('ended');
  }
  return payload;
}

export function discardPayload(payload: unknown): void {
  const form = formOf(payload);
  if (form === 'stream') (payload as Readable).destroy?.();
  if (form === 'web-stream') discard(payload as ReadableStream);
  if (form === 'response') discard((payload as Response).body);
}

/** The body of a stored page in the form that its handler gave. It is a copy, which a hook may change. */
export function payloadOf({ body, status, origin }: Reply): unknown {
  switch (origin.form) {
    case 'empty':
      return undefined;
    case 'string':
      return body.toString();
    case 'stream':
      return Readable.from(Buffer.from(body), { objectMode: false });
    case 'web-stream':
      return new Response(body as BodyInit).body;
    case 'response':
      return new Response(body.length > 0 ? (body as BodyInit) : null, { status });
    default:
      return Buffer.from(body);
  }
}
