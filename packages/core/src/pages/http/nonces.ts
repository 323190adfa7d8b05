import type { HeaderReader } from './fields';

export const NO_NONCES: readonly string[] = [];
const POLICY_NONCE = /'nonce-([^'\s]+)'/gi;
/** What CSP allows in a nonce. None of it needs escaping in HTML. */
const WELL_FORMED = /^[\w+/=-]+$/;

/** The nonces that a response's Content Security Policy has. */
export function noncesOf(headers: HeaderReader): readonly string[] {
  const enforced = headers.getHeader('content-security-policy');
  const reported = headers.getHeader('content-security-policy-report-only');
  if (enforced === undefined && reported === undefined) return NO_NONCES;
  const matches = `${enforced} ${reported}`.matchAll(POLICY_NONCE);
  return [...new Set(Array.from(matches, ([, nonce = '']) => nonce))];
}

export function areWellFormed(nonces: readonly string[]): boolean {
  return nonces.every((nonce) => WELL_FORMED.test(nonce));
}
