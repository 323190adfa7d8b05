import { createHash, randomBytes } from 'node:crypto';

/** Keeps a fingerprint from being matched against guessed props. */
const SALT = randomBytes(16);

/** A number from 0 to 1 that stands for a text, and says nothing of it. */
export function fingerprintOf(text: string): number {
  return createHash('sha256').update(SALT).update(text).digest().readUIntBE(0, 6) / 2 ** 48;
}
