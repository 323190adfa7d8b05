// A page with gaps differs for each hit, but only in the gaps. So each piece between them is deflated
// once, and a hit joins the pieces, with its own values in blocks that are not compressed (RFC 1951).
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { ownBuffer } from '../../util/buffers';
import { fillBody, type CutBody, type Gap } from './fill';

const deflate = promisify(zlib.deflateRaw);
/** From Node 20.15 on. */
const crc32 = (zlib as { crc32?: (data: Buffer | string, start: number) => number }).crc32;

const WINDOW_BYTES = 32 * 1024;
/** RFC 1952: deflate, with no name, time or system. */
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const STORED_HEADER_BYTES = 5;
const TRAILER_BYTES = 8;

export interface GzipPieces {
  /** A whole gzip file, but for the values of the gaps and the trailer. */
  cut: CutBody;
  /** A piece refers back across a gap by its distance, so such a value must keep its length. */
  lengths: Lengths;
}

/** Of the values, by their index. Where it is `undefined` any will do, and no piece refers across. */
export type Lengths = readonly (number | undefined)[];

export const canGzipInPieces = crc32 !== undefined;

function storedBlock(value: Buffer): Buffer {
  const block = Buffer.allocUnsafe(STORED_HEADER_BYTES + value.length);
  block.writeUInt8(0);
  block.writeUInt16LE(value.length, 1);
  block.writeUInt16LE(~value.length & 0xffff, 3);
  value.copy(block, STORED_HEADER_BYTES);
  return block;
}

/** It throws if the body holds every byte. */
export async function gzipPieces({ body, gaps }: CutBody, lengths: Lengths): Promise<GzipPieces> {
  // In the text that a piece may refer to, each gap is bytes that match nothing.
  const filler = [0xff, 0xfe, 0xc0, 0x01].find((byte) => !body.includes(byte));
  if (filler === undefined) throw new Error('ssr-cache: the page is not text.');

  const parts: Buffer[] = [GZIP_HEADER];
  const places: Gap[] = [];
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
    parts.push(piece);
    size += piece.length;
    if (index >= 0) places.push([size, index]);
    const length = lengths[index];
    const recent = length
      ? [before, text.subarray(-WINDOW_BYTES), Buffer.alloc(length, filler)]
      : [];
    before = Buffer.concat(recent).subarray(-WINDOW_BYTES);
    from = to;
  }
  const file = ownBuffer(Buffer.concat([...parts, Buffer.alloc(TRAILER_BYTES)]));
  return { cut: { body: file, gaps: places }, lengths };
}

/** `undefined` if the values have other lengths than the pieces were made for. */
export function joinPieces(
  { cut, lengths }: GzipPieces,
  { body, gaps }: CutBody,
  values: readonly string[],
): Buffer | undefined {
  const fits = ({ length }: string, index: number): boolean =>
    (lengths[index] ?? length) === length;
  if (!crc32 || !values.every(fits)) return undefined;
  const bytes = values.map((value) => Buffer.from(value));
  let [checksum, size, from] = [0, body.length, 0];
  for (const [to, index] of gaps) {
    const value = bytes[index] ?? Buffer.alloc(0);
    checksum = crc32(value, to > from ? crc32(body.subarray(from, to), checksum) : checksum);
    size += value.length;
    from = to;
  }
  if (from < body.length) checksum = crc32(body.subarray(from), checksum);
  const file = fillBody(cut, bytes.map(storedBlock));
  file.writeUInt32LE(checksum, file.length - TRAILER_BYTES);
  file.writeUInt32LE(size, file.length - TRAILER_BYTES / 2);
  return file;
}
