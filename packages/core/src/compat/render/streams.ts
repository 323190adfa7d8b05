import { Writable } from 'node:stream';
import type { ReactNode } from 'react';
import { setupError } from '../../util/errors';
import { renderToPipeableStream } from '../../server/pipeable';
import { hasMethods } from '../../util/guards';
import { optionsOf, written, type CompatCache, type CompatOptions } from './options';
import { staticMarkupOf } from './static-markup';
import { DOCTYPE } from './strings';

type Response = NodeJS.WritableStream & {
  statusCode?: number;
  headersSent?: boolean;
  destroyed?: boolean;
  /** Compression middleware has this. */
  flush?(): void;
  destroy?(): void;
};

interface Page {
  res: Response;
  htmlStart: string;
  htmlEnd: string;
}

function withoutDoctype(chunk: Buffer): Buffer {
  const hasDoctype = chunk.toString('latin1', 0, DOCTYPE.length) === DOCTYPE;
  return hasDoctype ? chunk.subarray(DOCTYPE.length) : chunk;
}

/** What React writes to, and may end without ending `res`. */
function bodyOf(res: Response): Writable {
  let isFirst = true;
  let resume: (() => void) | undefined;
  const body = new Writable({
    write(chunk: Buffer, _encoding, done) {
      const isFull = res.write(isFirst ? withoutDoctype(chunk) : chunk) === false;
      isFirst = false;
      if (isFull) resume = done;
      else done();
    },
  });
  res.on('drain', () => {
    const done = resume;
    resume = undefined;
    done?.();
  });
  res.on('close', () => body.destroy());
  return Object.assign(body, { flush: () => res.flush?.() });
}

function stream(node: ReactNode, options: CompatOptions, page: Page): Promise<void> {
  const { res, htmlStart, htmlEnd } = page;
  return new Promise((resolve, reject) => {
    if (res.destroyed) return resolve();
    const body = bodyOf(res).on('error', reject);
    const rendering = renderToPipeableStream(node, {
      ...options,
      // A boundary that is ready stays in its place, as in a string.
      progressiveChunkSize: Infinity,
      onShellError: (error) => (body.destroyed ? resolve() : reject(error)),
      onShellReady() {
        if (body.destroyed) return;
        if (htmlStart) res.write(htmlStart);
        rendering.pipe(body);
      },
      onError(error) {
        if (!body.destroyed) console.error(error);
      },
    });
    body.on('finish', () => res.end(htmlEnd));
    body.on('close', () => {
      if (!body.writableFinished) rendering.abort();
      resolve();
    });
  });
}

async function sendStatic(node: ReactNode, options: CompatOptions, page: Page): Promise<void> {
  const { res, htmlStart, htmlEnd } = page;
  const html = await staticMarkupOf(node, options).catch((error: unknown) => {
    console.error(error);
    throw error;
  });
  res.write(htmlStart + html);
  res.end(htmlEnd);
}

/** A visitor is never left waiting, and never takes half a page for a whole one. */
function fail(res: Response): void {
  if (res.headersSent !== false && res.destroy) return res.destroy();
  res.statusCode = 500;
  res.end();
}

/** Writes `htmlStart`, the markup and `htmlEnd` to `res`, and ends it. `memLife` is in seconds. */
export type StreamRenderer = (
  element: ReactNode,
  cache: CompatCache,
  res: NodeJS.WritableStream,
  htmlStart?: string,
  htmlEnd?: string,
  memLife?: number,
) => Promise<void>;

function rendererOn(send: typeof stream): StreamRenderer {
  return (element, cache, res, htmlStart, htmlEnd, memLife) => {
    const options = optionsOf(cache, memLife);
    if (!hasMethods(res, 'write', 'end', 'on')) {
      throw setupError('res', 'must be a response, or another writable stream.');
    }
    const page = { res, htmlStart: htmlStart ?? '', htmlEnd: htmlEnd ?? '' };
    const sent = send(element, options, page).then(() => written(options));
    // The old functions returned nothing, so most callers will not handle a rejection.
    sent.catch(() => fail(res));
    return sent;
  };
}

export const renderToNodeStream: StreamRenderer = rendererOn(stream);
export const renderToStaticNodeStream: StreamRenderer = rendererOn(sendStatic);
