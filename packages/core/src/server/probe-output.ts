// Tries what we assume of the output of the React that is installed.
import { Writable } from 'node:stream';
import { createElement as h, Suspense, useId, type ReactNode } from 'react';
import { renderToPipeableStream, renderToString } from 'react-dom/server';
import { suspendWithoutFallback } from '../components/internals/fallbacks';
import { hasRenderError, hasUnfinishedBoundary } from '../react-output/boundaries';
import { withoutPadding } from '../react-output/chunks';
import { prefixIds } from '../react-output/ids';

/** Longer than a chunk, in characters that do not divide it. */
const WIDE_TEXT = '€'.repeat(1000);

function boundaryThatThrows(thrown: unknown): ReactNode {
  const Part = (): never => {
    throw thrown;
  };
  return h('p', null, WIDE_TEXT, h(Suspense, null, h(Part)));
}

export function idsAreKnown(): boolean {
  const field = h(() => h('i', { id: useId() }));
  const prefix = renderToString(h(() => useId()));
  const expected = renderToString(field, { identifierPrefix: prefix });
  return prefixIds(renderToString(field), prefix).html === expected;
}

export function failedBoundariesAreKnown(): boolean {
  return hasRenderError(renderToString(boundaryThatThrows(new Error('probe'))));
}

/** Whether a component can wait as it does for the store, and no fallback be rendered. */
export function fallbacksAreHeld(): Promise<boolean> {
  let hasWaited = false;
  return new Promise((resolve) => {
    function Content(): ReactNode {
      if (hasWaited) return null;
      hasWaited = true;
      // The fallback is never released: the render must end without it.
      suspendWithoutFallback(Promise.resolve(), () => new Promise(() => {}));
    }
    const fallback = h(() => void resolve(false));
    renderToPipeableStream(h('p', null, h(Suspense, { fallback }, h(Content))), {
      onError: () => resolve(false),
      onAllReady: () => resolve(true),
    });
  });
}

/** Streams a boundary that never finishes, and aborts it once the shell is out. */
export function probeStream(): Promise<{ hasKnownChunks: boolean; hasKnownBoundaries: boolean }> {
  const chunks: Uint8Array[] = [];
  const written = (): string => Buffer.concat(chunks).toString();
  const sink = new Writable({
    write(chunk: Buffer, _encoding, done) {
      chunks.push(withoutPadding(chunk));
      done();
    },
  });
  return new Promise((resolve, reject) => {
    const stream = renderToPipeableStream(boundaryThatThrows(new Promise(() => {})), {
      onError() {},
      onShellError: reject,
      onShellReady: () => queueMicrotask(pipeAndAbort),
    });
    function pipeAndAbort(): void {
      stream.pipe(sink);
      const wasPending = hasUnfinishedBoundary(written());
      stream.abort();
      sink.on('finish', () => {
        const hasFailed = hasRenderError(written()) && !hasUnfinishedBoundary(written());
        const hasKnownChunks = written().includes(WIDE_TEXT);
        resolve({ hasKnownChunks, hasKnownBoundaries: wasPending && hasFailed });
      });
    }
  });
}
