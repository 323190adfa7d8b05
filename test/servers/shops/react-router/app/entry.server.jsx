import { isbot } from 'isbot';
import { ServerRouter } from 'react-router';
import { renderToReadableStream } from 'ssr-cache/server';

export default async function handleRequest(request, status, headers, context) {
  const body = await renderToReadableStream(<ServerRouter context={context} url={request.url} />);
  if (isbot(request.headers.get('user-agent'))) await body.allReady;
  headers.set('Content-Type', 'text/html');
  return new Response(body, { status, headers });
}
