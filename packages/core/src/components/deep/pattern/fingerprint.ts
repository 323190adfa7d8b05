import { copy } from './copy';
import { matches } from './match';
import { detachPattern, type Pattern } from './pattern';

const MAX_TOKENS = 200_000;
const MAX_KNOWN = 256;
/** Of all known values together. A character of a string counts as an eighth of a token. */
const MAX_KNOWN_TOKENS = 2_000_000;

interface Known {
  pattern: Pattern;
  size: number;
  key: string;
}

/** The latest first. Comparing a value with these costs far less than hashing it. */
const known: Known[] = [];
let knownTokens = 0;
let serial = 0;

function sizeOf(pattern: Pattern): number {
  const characters = pattern.filter((token) => typeof token === 'string').join('').length;
  return pattern.length + Math.ceil(characters / 8);
}

function learn(value: unknown): Known | undefined {
  const { pattern, fault } = copy(value, { maxTokens: MAX_TOKENS, tellsAliases: false });
  const size = fault ? Infinity : sizeOf(pattern);
  if (size > MAX_KNOWN_TOKENS) return undefined;
  knownTokens += size;
  while (known.length >= MAX_KNOWN || knownTokens > MAX_KNOWN_TOKENS) {
    knownTokens -= known.pop()?.size ?? 0;
  }
  return { pattern: detachPattern(pattern), size, key: `@${(serial += 1)};` };
}

/**
 * A key for a large value that is copied for each request, such as a theme: its data by value, and
 * its functions by identity. It means nothing in another process. A class instance has none.
 */
export function fingerprint(value: unknown): string | undefined {
  const index = known.findIndex(({ pattern }) => matches(pattern, value));
  if (index === 0) return known[0]?.key;
  const found = index < 0 ? learn(value) : known.splice(index, 1)[0];
  if (found) known.unshift(found);
  return found?.key;
}
