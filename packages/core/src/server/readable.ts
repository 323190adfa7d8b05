import type { ReactNode } from 'react';
import * as ReactServer from 'react-dom/server';
import type { TreeRender } from '../components/render';
import { beginRender, type CacheRenderOptions } from './begin';
import { failingOnError } from './stream-errors';
import { StreamSplicer } from './stream-splicer';

export interface ReadableStreamOptions
  extends ReactServer.RenderToReadableStreamOptions, CacheRenderOptions {}

/** It reads from React only when it is read from, so back-pressure passes through. */
function splicing(render: TreeRender, source: ReadableStream<Uint8Array>): ReadableStream {
  const reader = source.getReader();
  const splicer = new StreamSplicer(render, true);
  const encoder = new TextEncoder();
  const underlying: UnderlyingByteSource = {
    type: 'bytes',
    async pull(controller) {
      for (;;) {
        const { done, value } = await reader.read();
        const text = done ? splicer.end() : (splicer.push(value) as string);
        if (text) controller.enqueue(encoder.encode(text));
        if (done) {
          controller.close();
          controller.byobRequest?.respond(0);
        }
        if (done || text) return;
      }
    },
    cancel(reason) {
      render.abandon();
      return reader.cancel(reason);
    },
  };
  return new ReadableStream(underlying, { highWaterMark: 0 });
}

/** React's `renderToReadableStream` with cached components. On Node it needs React 19.2 or later. */
export async function renderToReadableStream(
  node: ReactNode,
  options: ReadableStreamOptions = {},
): Promise<ReactServer.ReactDOMServerReadableStream> {
  if (!ReactServer.renderToReadableStream) {
    throw new Error(
      `ssr-cache: react-dom/server ${ReactServer.version} has no renderToReadableStream here. ` +
        'Use renderToPipeableStream.',
    );
  }
  const render = beginRender(options, { canWait: true });
  if (!render) return ReactServer.renderToReadableStream(node, options);

  const onError = failingOnError(render, options.onError);
  const source = await ReactServer.renderToReadableStream(render.wrap(node), {
    ...options,
    onError,
  });
  await render.loader?.settled();
  return Object.assign(splicing(render, source), { allReady: source.allReady });
}
