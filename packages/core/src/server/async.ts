import { Writable } from 'node:stream';
import type { ReactNode } from 'react';
import { isDroppedMarkup } from '../components/render';
import { renderToPipeableStream, type PipeableStreamOptions } from './pipeable';

export interface AsyncOptions extends Omit<
  PipeableStreamOptions,
  'onShellReady' | 'onShellError' | 'onAllReady'
> {
  /** Stops the wait, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

function renderOnce(node: ReactNode, options: AsyncOptions): Promise<string> {
  return new Promise((resolve, reject) => {
    const { signal, onError = (error) => console.error(error) } = options;
    signal?.throwIfAborted();
    const chunks: Buffer[] = [];
    const sink = new Writable({
      highWaterMark: Number.MAX_SAFE_INTEGER,
      write(chunk: Buffer, _encoding, done) {
        chunks.push(chunk);
        done();
      },
    });
    sink.on('error', reject).on('finish', () => resolve(Buffer.concat(chunks).toString()));

    const stream = renderToPipeableStream(node, {
      // With everything ready, no boundary needs to be sent apart from its place.
      progressiveChunkSize: Infinity,
      ...options,
      onError: (error, info) => (isDroppedMarkup(error) ? undefined : onError(error, info)),
      onShellError: (error) => {
        reject(error);
        sink.destroy();
      },
      onAllReady: () => {
        if (!sink.destroyed) stream.pipe(sink);
      },
    });
    const abort = (): void => {
      reject(signal?.reason);
      sink.destroy();
      stream.abort(signal?.reason);
    };
    signal?.addEventListener('abort', abort);
    sink.on('close', () => signal?.removeEventListener('abort', abort));
  });
}

/**
 * Waits for Suspense and for the shared tier, and gives the whole document. An error inside a
 * Suspense boundary goes to `onError` and leaves the fallback, as in a stream; any other rejects.
 */
export async function renderToStringAsync(
  node: ReactNode,
  options: AsyncOptions = {},
): Promise<string> {
  try {
    return await renderOnce(node, options);
  } catch (error) {
    // The components at fault are no longer cached.
    if (isDroppedMarkup(error)) return renderOnce(node, options);
    throw error;
  }
}
