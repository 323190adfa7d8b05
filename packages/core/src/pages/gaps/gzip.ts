// A page with gaps differs for each hit, but only in the gaps. So each piece between them is deflated
// once, and a hit joins the pieces, with its own values in blocks that are not compressed (RFC 1951).
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { ownBuffer } from '../../util/buffers';
import type { CutBody, Gap } from './fill';

const deflate = promisify(zlib.deflateRaw);
/** From Node 20.15 on. */
const crc32 = (zlib as { crc32?: (data: Buffer | string, start: number) => number }).crc32;

const WINDOW_BYTES = 32 * 1024;
/** RFC 1952: deflate, with no name, time or system. */
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const STORED_HEADER_BYTES = 5;
const TRAILER_BYTES = 8;

export interface GzipPieces {
  /** A whole gzip file, with the gaps and the checksum still to be written. */
  template: Buffer;
  /** Where each gap's value goes in it. */
  offsets: number[];
  /** A piece refers back to earlier text by its distance, so the values must keep these lengths. */
  lengths: number[];
}

export const canGzipInPieces = crc32 !== undefined;

function storedBlock(length: number): Buffer {
  const block = Buffer.alloc(STORED_HEADER_BYTES + length);
  block.writeUInt16LE(length, 1);
  block.writeUInt16LE(~length & 0xffff, 3);
  return block;
}

/** `lengths` are those of the values, by their index. It throws if the body holds every byte. */
export async function gzipPieces({ body, gaps }: CutBody, lengths: number[]): Promise<GzipPieces> {
  // In the text that a piece may refer to, each gap is bytes that match nothing.
  const filler = [0xff, 0xfe, 0xc0, 0x01].find((byte) => !body.includes(byte));
  if (filler === undefined) throw new Error('ssr-cache: the page is not text.');

  const parts: Buffer[] = [GZIP_HEADER];
  const offsets: number[] = [];
  let size = GZIP_HEADER.length;
  let before = Buffer.alloc(0);
  let from = 0;
  for (const [to, index] of [...gaps, [body.length, -1] as Gap]) {
    const text = body.subarray(from, to);
    const finishFlush = index < 0 ? zlib.constants.Z_FINISH : zlib.constants.Z_SYNC_FLUSH;
    const piece = await deflate(text, {
      finishFlush,
      ...(before.length > 0 && { dictionary: before }),
    });
    const length = lengths[index] ?? 0;
    const gap = index < 0 ? Buffer.alloc(TRAILER_BYTES) : storedBlock(length);
    parts.push(piece, gap);
    size += piece.length + gap.length;
    if (index >= 0) offsets.push(size - length);
    const recent = [before, text.subarray(-WINDOW_BYTES), Buffer.alloc(length, filler)];
    before = Buffer.concat(recent).subarray(-WINDOW_BYTES);
    from = to;
  }
  return { template: ownBuffer(Buffer.concat(parts)), offsets, lengths };
}

/** `undefined` if the values have other lengths than the pieces were made for. */
export function joinPieces(
  { template, offsets, lengths }: GzipPieces,
  { body, gaps }: CutBody,
  values: readonly string[],
): Buffer | undefined {
  if (!crc32 || values.some((value, index) => value.length !== lengths[index])) return undefined;
  const bytes = values.map((value) => Buffer.from(value, 'latin1'));
  const file = Buffer.from(template);
  let [checksum, size, from] = [0, body.length, 0];
  gaps.forEach(([to, index], number) => {
    const value = bytes[index] ?? Buffer.alloc(0);
    file.set(value, offsets[number]);
    checksum = crc32(value, to > from ? crc32(body.subarray(from, to), checksum) : checksum);
    size += value.length;
    from = to;
  });
  if (from < body.length) checksum = crc32(body.subarray(from), checksum);
  file.writeUInt32LE(checksum, file.length - TRAILER_BYTES);
  file.writeUInt32LE(size, file.length - TRAILER_BYTES / 2);
  return file;
}
