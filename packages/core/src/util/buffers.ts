/** A copy that keeps no pool or larger buffer alive. */
export function ownBuffer(source: Buffer): Buffer {
  if (source.byteLength === source.buffer.byteLength) return source;
  const copy = Buffer.allocUnsafeSlow(source.length);
  source.copy(copy);
  return copy;
}
