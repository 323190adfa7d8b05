import { PassThrough } from 'node:stream';
import { createReadableStreamFromReadable } from '@react-router/node';
import { renderToPipeableStream } from '@ssr-cache/core/server';
import { isbot } from 'isbot';
import { ServerRouter } from 'react-router';

export const streamTimeout = 500;

export default function handleRequest(request, status, headers, context) {
  const ready = isbot(request.headers.get('user-agent')) ? 'onAllReady' : 'onShellReady';
  return new Promise((resolve, reject) => {
    const stream = renderToPipeableStream(<ServerRouter context={context} url={request.url} />, {
      [ready]() {
        headers.set('Content-Type', 'text/html');
        const body = createReadableStreamFromReadable(stream.pipe(new PassThrough()));
        resolve(new Response(body, { status, headers }));
      },
      onShellError: reject,
    });
    setTimeout(stream.abort, streamTimeout + 200);
  });
}
