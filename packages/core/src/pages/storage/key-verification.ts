// Guards against a `key` that is too coarse. A page is served only to the credentials that it was
// rendered for, until a render for unrelated credentials has given the same answer.
import { digest } from '../../keys/key-of';
import { NO_CREDENTIALS, secretsOf, type Credentials } from '../http/credentials';
import { needsParameter } from './evidence';
import { EVERYONE, type Variant } from './variant-index';
import type { Page } from './page';

/** A request with more values than this is no evidence for or against another. */
const MAX_MARKS = 50;
/** Two values with one mark only look related, which is the safe side. */
const MARK_LENGTH = 8;

/**
 * Begins the fingerprint of a render that may differ for a harmless reason: it waited for data and
 * so streamed in another order, or its URL had an ignored parameter.
 */
export const COLD = '~';

type Fingerprinted = Pick<Variant, 'fingerprint'>;

export function agrees(a: Fingerprinted, b: Fingerprinted): boolean {
  return a.fingerprint.replace(COLD, '') === b.fingerprint.replace(COLD, '');
}

/** Such a render can agree with another, but says nothing by differing. */
export function differs(a: Fingerprinted, b: Fingerprinted): boolean {
  return !agrees(a, b) && ![a, b].some(({ fingerprint }) => fingerprint.startsWith(COLD));
}

export interface Verdict {
  /** Whether the new page may be served to everyone. */
  isProven: boolean;
  /** Until when the key is known to be too coarse. */
  disputedUntil: number;
}

/** Salted with the page's key, so that a store cannot follow a visitor from page to page. */
export function audienceOf(credentials: Credentials, salt: string): string {
  if (credentials === NO_CREDENTIALS) return 'none';
  return digest(JSON.stringify([salt, credentials.cookies, credentials.authorization]));
}

export function marksOf(credentials: Credentials, salt: string): string[] | null {
  const secrets = secretsOf(credentials);
  if (secrets.length > MAX_MARKS) return null;
  return secrets.map((secret) => digest(`${salt}\n${secret}`).slice(0, MARK_LENGTH));
}

function areUnrelated({ marks: ours }: Variant, { marks: theirs }: Variant): boolean {
  return ours !== null && theirs !== null && !ours.some((mark) => theirs.includes(mark));
}

/** The pages that answer the same request for other credentials. */
export function peersOf(variant: Variant, variants: readonly Variant[]): Variant[] {
  return variants.filter(
    ({ selector, audience }) =>
      selector === variant.selector && audience !== variant.audience && audience !== EVERYONE,
  );
}

/** Compares a new render with its peers, and with the page that everyone is served, if any. */
export function verifyKey(
  render: Variant,
  evidence: { peers: Variant[]; common: Page | undefined; disputedUntil: number },
  now: number,
): Verdict {
  const { peers, common } = evidence;
  const isConfirmed = common !== undefined && agrees(common.head, render);
  const rivals: { expiresAt: number }[] = peers.filter((peer) => differs(peer, render));
  // A stale page is expected to differ from the render that replaces it.
  const isCurrent = common && common.lifetime.freshUntil > now && !needsParameter(common.evidence);
  if (isCurrent && differs(common.head, render)) rivals.push(common);

  if (rivals.length > 0) {
    const ends = [render, ...rivals].map((page) => page.expiresAt);
    return { isProven: false, disputedUntil: Math.max(evidence.disputedUntil, ...ends) };
  }
  const hasWitness =
    isConfirmed || peers.some((peer) => agrees(peer, render) && areUnrelated(peer, render));
  const { disputedUntil } = evidence;
  return { isProven: hasWitness && disputedUntil <= now, disputedUntil };
}
