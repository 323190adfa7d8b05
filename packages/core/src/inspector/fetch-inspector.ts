import { Readable } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import type { Cache } from '../cache/create-cache';
import type { Incoming, Outgoing } from './connection';
import { createInspector, type InspectorOptions } from './create-inspector';

function incomingOf({ method, url, headers, body }: Request): Incoming {
  const stream = body ? Readable.fromWeb(body as WebStream) : Readable.from([]);
  const named = { host: new URL(url).host, ...Object.fromEntries(headers) };
  return Object.assign(stream, { method, url, headers: named });
}

/** The inspector for a server that takes a `Response`. `subject` is what `authorize` is given. */
export function createFetchInspector<Subject>(
  cache: Cache,
  options: InspectorOptions<Subject>,
): (request: Request, subject: Subject) => Promise<Response> {
  const serve = createInspector(cache, options);
  return async (request, subject) => {
    const headers = new Headers();
    const answer = { status: 200, body: '' };
    const outgoing: Outgoing = {
      getHeader: (name) => headers.get(name) ?? undefined,
      setHeader: (name, value) => headers.set(name, String(value)),
      writeHead(status, more) {
        answer.status = status;
        for (const [name, value] of Object.entries(more)) headers.set(name, String(value));
      },
      end: (body) => (answer.body = body),
    };
    await serve(incomingOf(request), outgoing, subject);
    return new Response(answer.body, { status: answer.status, headers });
  };
}
