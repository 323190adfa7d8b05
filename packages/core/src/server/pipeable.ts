import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ReactNode } from 'react';
import * as ReactServer from 'react-dom/server';
import type { TreeRender } from '../components/render';
import type { SharedLoader } from '../components/sharing/shared-loader';
import { beginRender, type CacheRenderOptions } from './begin';
import { failingOnError, type OnError } from './stream-errors';
import { StreamSplicer } from './stream-splicer';

export interface PipeableStreamOptions
  extends ReactServer.RenderToPipeableStreamOptions, CacheRenderOptions {}

type Destination = NodeJS.WritableStream & {
  /** Compression middleware has this, and React calls it. */
  flush?(): void;
  destroy?(error: unknown): void;
};

/**
 * What React writes to in `destination`'s place. It is no stream and has no buffer of its own, so
 * back-pressure, errors and an early close reach React just as they would have.
 */
function splicing(
  render: TreeRender,
  destination: Destination,
  onError: OnError,
): NodeJS.WritableStream {
  const splicer = new StreamSplicer(render, false);
  const standIn = {
    write(chunk: Uint8Array | string): boolean {
      const spliced = splicer.push(chunk);
      if (spliced.length === 0) return true;
      return destination.write(typeof spliced === 'string' ? Buffer.from(spliced) : spliced);
    },
    end(): void {
      let rest;
      try {
        rest = splicer.end();
      } catch (error) {
        // The visitor must not take what was sent for a whole page.
        onError(error, {});
        return destination.destroy?.(error);
      }
      if (rest) destination.write(Buffer.from(rest));
      destination.end();
    },
    flush: () => destination.flush?.(),
    destroy: (error: unknown) => destination.destroy?.(error),
    on: (event: string, listener: () => void) => destination.on(event, listener),
  };
  // React reports nothing when the client leaves after the last part was rendered.
  destination.on('close', () => render.abandon());
  return standIn as unknown as NodeJS.WritableStream;
}

/** Runs steps in their order, but not while components wait for the store. */
function afterStore(
  loader: SharedLoader | undefined,
  onFault: (error: unknown) => void,
): (step: () => void) => void {
  let queue: Promise<void> | undefined;
  return (step) => {
    if (!queue && !loader?.isWaiting) return step();
    queue = (queue ?? Promise.resolve())
      .then(() => loader?.settled())
      .then(step)
      .catch(onFault);
  };
}

/**
 * React's `renderToPipeableStream` with cached components. The shell waits for the shared tier, so
 * that a Suspense boundary does not show its fallback just because the store was asked.
 */
export function renderToPipeableStream(
  node: ReactNode,
  options: PipeableStreamOptions = {},
): ReactServer.PipeableStream {
  const render = beginRender(options, { canWait: true });
  if (!render) return ReactServer.renderToPipeableStream(node, options);

  const { loader } = render;
  const onError = failingOnError(render, options.onError);
  // React reports a callback that throws as an error of the render, and gives the render up.
  const whenSettled = afterStore(loader, (error) => {
    onError(error, {});
    stream.abort(error);
  });
  let hasShell = false;
  let isAllReady = false;
  const stream = ReactServer.renderToPipeableStream(render.wrap(node), {
    ...options,
    onError,
    onShellReady: () =>
      whenSettled(() => {
        hasShell = true;
        options.onShellReady?.();
      }),
    onAllReady() {
      // React 19.2 calls this twice when it drops a fallback that has waited for the store.
      if (!isAllReady) whenSettled(() => options.onAllReady?.());
      isAllReady = true;
    },
  });

  return {
    abort(reason) {
      render.abandon();
      stream.abort(reason);
    },
    pipe(destination) {
      const pipe = (): void => void stream.pipe(splicing(render, destination, onError));
      if (!loader || hasShell) pipe();
      else void nextTurn().then(() => whenSettled(pipe));
      return destination;
    },
  };
}
