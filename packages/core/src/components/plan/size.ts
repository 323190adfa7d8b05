import { stringBytes } from '../../util/strings';

const OBJECT_BYTES = 48;
const FIELD_BYTES = 8;
/** A shorter string in a pattern is most often a name, which V8 keeps once for the whole process. */
const LONGEST_NAME = 12;

function bytesOfPattern(pattern: readonly unknown[]): number {
  let bytes = OBJECT_BYTES + FIELD_BYTES * pattern.length;
  for (const token of pattern) {
    if (typeof token === 'string' && token.length > LONGEST_NAME) bytes += stringBytes(token);
  }
  return bytes;
}

/** Some fields of a plan lead to what many entries share. */
function bytesOfField(name: string, value: unknown): number {
  switch (name) {
    case 'use':
    case 'place':
      return 0;
    case 'ops':
    case 'unproven':
      return Array.isArray(value) ? OBJECT_BYTES + FIELD_BYTES * value.length : bytesOf(value);
    case 'ownBytes':
      return typeof value === 'number' ? value : bytesOf(value);
    case 'pattern':
      return Array.isArray(value) ? bytesOfPattern(value) : bytesOf(value);
    default:
      return bytesOf(value);
  }
}

/** The memory that an entry's data retains. */
export function bytesOf(value: unknown): number {
  if (typeof value === 'string') return stringBytes(value);
  if (typeof value !== 'object' || value === null) return 0;
  let bytes = OBJECT_BYTES;
  for (const [name, field] of Object.entries(value))
    bytes += FIELD_BYTES + bytesOfField(name, field);
  return bytes;
}
