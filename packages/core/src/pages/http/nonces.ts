/** Where a nonce was cut out of a body, and which of the request's nonces it was. */
export type NonceGap = [offset: number, index: number];

export const NO_NONCES: readonly string[] = [];
const POLICY_NONCE = /'nonce-([^'\s]+)'/gi;
/** What CSP allows in a nonce. None of it needs escaping in HTML. */
const WELL_FORMED = /^[\w+/=-]+$/;

/** A shorter nonce can occur in a page by chance. */
const UNMISTAKABLE_LENGTH = 8;
const ENDS_AS_NONCE_BEGINS = /nonce\W{1,8}$/i;

const MENTIONS = ['nonce', 'Nonce', 'NONCE'];
const ATTRIBUTES = String.raw`(?:\s+[^\s<>="']+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s<>"']+))?){0,64}?`;
/** Text about nonces is none. A marked nonce begins with NUL, and is swapped. */
const NONCES_IN_MARKUP = [
  // An attribute that is not empty.
  String.raw`<[a-z][^\s<>]{0,64}${ATTRIBUTES}\s+nonce\s*=\s*\\?["']?[^\s"'>\\\0]`,
  // A policy in a `meta` tag.
  String.raw`<meta\s[^<>]{0,4096}?(?:'|&#x27;|&#39;|&apos;)nonce-[^\0]`,
  // A script's variable.
  String.raw`\snonce\s*=\s*\\?["'][\w+/=-]{8}`,
].map((pattern) => new RegExp(pattern, 'i'));
/** Each of those holds this, which is far quicker to rule out. */
const UNMARKED_NONCE = /nonce(?:\s*=\s*\\?["']?[^\s"'>\\\0]|-[^\0])/i;

/** The nonces that a response's Content Security Policy has. */
export function noncesOf(header: (name: string) => unknown): readonly string[] {
  const enforced = header('content-security-policy');
  const reported = header('content-security-policy-report-only');
  if (enforced === undefined && reported === undefined) return NO_NONCES;
  const matches = `${enforced} ${reported}`.matchAll(POLICY_NONCE);
  return [...new Set(Array.from(matches, ([, nonce = '']) => nonce))];
}

export function areSwappable(nonces: readonly string[]): boolean {
  return nonces.every((nonce) => WELL_FORMED.test(nonce));
}

function patternOf(nonces: readonly string[]): RegExp {
  const longestFirst = nonces.toSorted((a, b) => b.length - a.length);
  return new RegExp(longestFirst.join('|').replaceAll('+', '\\+'), 'g');
}

/** Whether `text` holds a short nonce in a place where it may be something else. */
export function isAmbiguous(text: string, nonces: readonly string[]): boolean {
  if (nonces.every((nonce) => nonce.length >= UNMISTAKABLE_LENGTH)) return false;
  return [...text.matchAll(patternOf(nonces))].some(({ 0: nonce, index }) => {
    const before = text.slice(Math.max(0, index - 16), index);
    return nonce.length < UNMISTAKABLE_LENGTH && !ENDS_AS_NONCE_BEGINS.test(before);
  });
}

/** Puts each nonce's index between NULs, which no header can hold. */
export function markNonces(text: string, nonces: readonly string[]): string {
  if (nonces.length === 0) return text;
  return text.replace(patternOf(nonces), (nonce) => `\0${nonces.indexOf(nonce)}\0`);
}

export function fillMarks(text: string, nonces: readonly string[]): string {
  return text.replace(/\0(\d+)\0/g, (_mark, index: string) => nonces[Number(index)] ?? '');
}

/** Whether a nonce would be left after the swap: another one, or one with its `+/=` escaped. */
export function hasOtherNonce(body: Buffer, nonces: readonly string[]): boolean {
  if (nonces.length === 0 && !MENTIONS.some((word) => body.includes(word))) return false;
  const rest = markNonces(body.toString('latin1'), nonces);
  const pieces = nonces.flatMap((nonce) => nonce.split(/[+/=]/));
  const isLeft = (piece: string): boolean =>
    piece.length >= UNMISTAKABLE_LENGTH && rest.includes(piece);
  if (pieces.some(isLeft)) return true;
  return UNMARKED_NONCE.test(rest) && NONCES_IN_MARKUP.some((form) => form.test(rest));
}

export function cutNonces(body: Buffer, nonces: readonly string[]): [Buffer, NonceGap[]] {
  if (nonces.length === 0) return [body, []];
  const gaps: NonceGap[] = [];
  let removed = 0;
  const rest = body.toString('latin1').replace(patternOf(nonces), (nonce, offset: number) => {
    gaps.push([offset - removed, nonces.indexOf(nonce)]);
    removed += nonce.length;
    return '';
  });
  return [Buffer.from(rest, 'latin1'), gaps];
}

export function fillGaps(body: Buffer, gaps: NonceGap[], nonces: readonly string[]): Buffer {
  const pieces: Buffer[] = [];
  let start = 0;
  for (const [offset, index] of gaps) {
    pieces.push(body.subarray(start, offset), Buffer.from(nonces[index] ?? '', 'latin1'));
    start = offset;
  }
  return Buffer.concat([...pieces, body.subarray(start)]);
}
