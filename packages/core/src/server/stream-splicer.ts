import { StringDecoder } from 'node:string_decoder';
import { IS_REACT_18 } from '../components/internals/react';
import type { TreeRender } from '../components/render';
import { withoutPadding } from '../react-output/chunks';

/** Splices React's chunks. It holds back only an unfinished marker or character. */
export class StreamSplicer {
  private readonly decoder = new StringDecoder('utf8');

  /** `readsLate` says that React may render more between two chunks that split a character. */
  constructor(
    private readonly render: TreeRender,
    private readonly readsLate: boolean,
  ) {}

  /** What comes back is `chunk` itself if the render has no markers, or else text. */
  push<Chunk extends Uint8Array | string>(chunk: Chunk): Chunk | string {
    const { markers, splicer } = this.render;
    if (markers.byIndex.length === 0 && !this.readsLate) return chunk;
    if (typeof chunk === 'string') return splicer.push(chunk);
    return splicer.push(this.decoder.write(IS_REACT_18 ? withoutPadding(chunk) : chunk));
  }

  /** Ends the render, and gives what was still held back. */
  end(): string {
    const rest = this.render.splicer.push(this.decoder.end(), true);
    this.render.end();
    return rest;
  }
}
