const BEYOND_LATIN1 = /[^\0-\xff]/;
const STRING_HEADER_BYTES = 24;

/** A flat, narrow copy. V8 keeps a whole page alive for as long as one slice of it is held. */
export function detach(text: string): string {
  const encoding = BEYOND_LATIN1.test(text) ? 'utf16le' : 'latin1';
  return Buffer.from(text, encoding).toString(encoding);
}

/** The memory that V8 takes for a detached string. */
export function stringBytes(text: string): number {
  return STRING_HEADER_BYTES + text.length * (BEYOND_LATIN1.test(text) ? 2 : 1);
}

/** Text with a malformed escape stays as it is: that is the app's to refuse. */
export function decodeEscapes(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text;
  } catch {
    return text;
  }
}
