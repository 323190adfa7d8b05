import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import * as caching from '@ssr-cache/core/server';
import type { ReactNode } from 'react';
import * as plain from 'react-dom/server';
import { layers } from './layers';

const { renderToPipeableStream } = layers.components ? caching : plain;

/** Waits for the whole page, because its CSS goes into the head. */
export function renderHtml(page: ReactNode, nonce: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const { pipe } = renderToPipeableStream(page, {
      nonce,
      onAllReady: () => resolve(text(pipe(new PassThrough()))),
      onShellError: reject,
    });
  });
}
