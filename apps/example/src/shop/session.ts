import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { parse } from 'cookie';
import { parsePreferences } from './preferences';
import type { Visitor } from './visitor';

// Processes that serve one shop need the same secret.
const secret = (process.env.SESSION_SECRET ??= randomBytes(32).toString('hex'));

/** The value of the `session` cookie for a user. */
export function signSession(user: string): string {
  return `${createHmac('sha256', secret).update(user).digest('base64url')}.${user}`;
}

function verifySession(session: string): string | null {
  const user = session.slice(session.indexOf('.') + 1);
  const given = Buffer.from(session);
  const expected = Buffer.from(signSession(user));
  return given.length === expected.length && timingSafeEqual(given, expected) ? user : null;
}

export function readVisitor(cookieHeader: string | null | undefined): Visitor {
  const cookies = parse(cookieHeader ?? '');
  const user = cookies.session ? verifySession(cookies.session) : null;
  return { user, ...parsePreferences(cookies) };
}
