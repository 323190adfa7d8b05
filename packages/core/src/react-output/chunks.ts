const REACT_18_CHUNK_BYTES = 2048;
const LONGEST_PADDING = 3;

/** React 18 pads a full chunk with zero bytes when the next character does not fit into it. */
export function withoutPadding(chunk: Uint8Array): Uint8Array {
  if (chunk.length !== REACT_18_CHUNK_BYTES) return chunk;
  let end = chunk.length;
  while (end > chunk.length - LONGEST_PADDING && chunk[end - 1] === 0) end -= 1;
  return chunk.subarray(0, end);
}
