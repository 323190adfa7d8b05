// Whether filling a page's gaps gives what a render would have given.
import { createHash } from 'node:crypto';
import type { Fields } from '../http/fields';
import { fillBody, type CutBody } from './fill';

/** A shorter nonce can occur in a page by chance. */
const UNMISTAKABLE_LENGTH = 8;
const ENDS_AS_NONCE_BEGINS = /nonce\W{1,8}$/i;

const MENTIONS = ['nonce', 'Nonce', 'NONCE'];
const ATTRIBUTES = String.raw`(?:\s+[^\s<>="']+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s<>"']+))?){0,64}?`;
/** Text about nonces is none. A marked nonce begins with NUL, and is a gap. */
const NONCES_IN_MARKUP = [
  // An attribute that is not empty.
  String.raw`<[a-z][^\s<>]{0,64}${ATTRIBUTES}\s+nonce\s*=\s*\\?["']?[^\s"'>\\\0]`,
  // A policy in a `meta` tag.
  String.raw`<meta\s[^<>]{0,4096}?(?:'|&#x27;|&#39;|&apos;)nonce-[^\0]`,
  // A script's variable.
  String.raw`\snonce\s*=\s*\\?["'][\w+/=-]{8}`,
].map((pattern) => new RegExp(pattern, 'i'));
/** Each of those holds this, which is far quicker to rule out. */
const UNMARKED_NONCE = /^nonce(?:\s*=\s*\\?["']?[^\s"'>\\\0]|-[^\0])/i;
const LONGEST_MENTION = 256;

/** Whether `text` holds a short nonce in a place where it may be something else. */
export function isAmbiguous(text: Buffer, values: readonly string[]): boolean {
  for (const value of values.filter(({ length }) => length < UNMISTAKABLE_LENGTH)) {
    for (let at = text.indexOf(value); at >= 0; at = text.indexOf(value, at + value.length)) {
      if (!ENDS_AS_NONCE_BEGINS.test(text.toString('latin1', Math.max(0, at - 16), at)))
        return true;
    }
  }
  return false;
}

/** Whether `word` is somewhere followed by a value that is no gap. */
function hasValueAfter(word: string, { body, gaps }: CutBody): boolean {
  let next = 0;
  for (let at = body.indexOf(word); at >= 0; at = body.indexOf(word, at + 1)) {
    while ((gaps[next]?.[0] ?? Infinity) <= at) next++;
    const end = Math.min(gaps[next]?.[0] ?? Infinity, at + LONGEST_MENTION);
    if (UNMARKED_NONCE.test(body.toString('latin1', at, end))) return true;
  }
  return false;
}

/** Whether a nonce is left beside the gaps: another one, or one with its `+/=` escaped. */
export function hasOtherNonce(cut: CutBody, values: readonly string[]): boolean {
  const escapable = values.filter((value) => /[+/=]/.test(value));
  const pieces = escapable.flatMap((value) => value.split(/[+/=]/));
  const isLeft = (piece: string): boolean =>
    piece.length >= UNMISTAKABLE_LENGTH && cut.body.includes(piece);
  if (pieces.some(isLeft)) return true;
  if (!MENTIONS.some((word) => hasValueAfter(word, cut))) return false;
  const marks = values.map(() => '\0');
  const markup = fillBody(cut, marks).toString('latin1');
  return NONCES_IN_MARKUP.some((form) => form.test(markup));
}

const INLINE_START = /<(script|style)\b[^<>]*>/gi;
const HASH_SOURCE = /\bsha(256|384|512)-/i;

/** Whether a policy names the hash of a script or a style sheet that a gap would change. */
export function breaksHash(fields: Fields, body: Buffer, values: readonly string[]): boolean {
  const policies = [...fields].filter(([name]) => name.startsWith('content-security-policy'));
  const sources = policies.flatMap(([, { lines }]) => lines).join();
  if (!HASH_SOURCE.test(sources) && !body.includes('http-equiv')) return false;
  const text = body.toString('latin1');
  for (const { 0: tag, 1: name, index } of text.matchAll(INLINE_START)) {
    const start = index + tag.length;
    const end = text.indexOf(`</${name}`, start);
    if (end < 0) break;
    const inline = body.subarray(start, end);
    if (!values.some((value) => inline.includes(value))) continue;
    const hashes = ['sha256', 'sha384', 'sha512'].map((algorithm) =>
      createHash(algorithm).update(inline).digest('base64'),
    );
    if (hashes.some((hash) => sources.includes(hash) || text.includes(hash))) return true;
  }
  return false;
}
