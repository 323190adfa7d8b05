import { StringDecoder } from 'node:string_decoder';
import { IS_REACT_18 } from '../components/react-internals';
import type { Render } from '../components/render';

const REACT_18_CHUNK_BYTES = 2048;
const LONGEST_PADDING = 3;

/** React 18 pads a full chunk with zero bytes when the next character does not fit into it. */
function withoutPadding(chunk: Uint8Array): Uint8Array {
  if (!IS_REACT_18 || chunk.length !== REACT_18_CHUNK_BYTES) return chunk;
  let end = chunk.length;
  while (end > chunk.length - LONGEST_PADDING && chunk[end - 1] === 0) end -= 1;
  return chunk.subarray(0, end);
}

/** Splices React's chunks. It holds back only an unfinished marker or character. */
export class StreamSplicer {
  private readonly decoder = new StringDecoder('utf8');

  /** `readsLate` says that React may render more between two chunks that split a character. */
  constructor(
    private readonly render: Render,
    private readonly readsLate: boolean,
  ) {}

  /** What comes back is `chunk` itself if the render has no markers, or else text. */
  push<Chunk extends Uint8Array | string>(chunk: Chunk): Chunk | string {
    const { markers, splicer } = this.render;
    if (markers.byIndex.length === 0 && !this.readsLate) return chunk;
    const text = typeof chunk === 'string' ? chunk : this.decoder.write(withoutPadding(chunk));
    return splicer.push(text);
  }

  /** Ends the render, and gives what was still held back. */
  end(): string {
    const rest = this.render.splicer.push(this.decoder.end(), true);
    this.render.end();
    return rest;
  }
}
