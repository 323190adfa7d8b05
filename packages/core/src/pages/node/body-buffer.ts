import { MAX_PAGE_BYTES } from '../limits';

/** The bytes of a response so far, up to the size of the largest page. */
export class BodyBuffer {
  private chunks: Buffer[] = [];
  size = 0;

  /** Says whether the chunk fitted. It is copied, because the app may use its memory again. */
  add(chunk: string | Uint8Array, encoding: BufferEncoding | undefined): boolean {
    this.size += Buffer.byteLength(chunk, encoding);
    if (this.size > MAX_PAGE_BYTES) return false;
    this.chunks.push(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk));
    return true;
  }

  /** Gives the bytes, and forgets them. */
  take(): Buffer {
    const { chunks } = this;
    this.discard();
    return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
  }

  discard(): void {
    this.chunks = [];
  }
}
