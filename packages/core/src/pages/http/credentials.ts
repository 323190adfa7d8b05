import type { IncomingHttpHeaders } from 'node:http';
import type { NameTest } from '../config/name-patterns';

/** What can tell the app who is asking. */
export interface Credentials {
  /** Each `name=value` outside `ignoreCookies`. Repeated names are kept: parsers differ on them. */
  cookies: readonly string[];
  authorization: string | undefined;
}

export const NO_CREDENTIALS: Credentials = { cookies: [], authorization: undefined };

/** The name in `name=value`, or in a whole `Set-Cookie` line. Without `=` there is only a value. */
export function cookieName(cookie: string): string {
  const end = cookie.search(/[=;]/);
  return cookie[end] === '=' ? cookie.slice(0, end).trim() : '';
}

export function cookiePairsOf(cookie = ''): string[] {
  const pairs = cookie.split(';').map((pair) => pair.trim());
  return pairs.filter(Boolean);
}

export function credentialsOf(headers: IncomingHttpHeaders, isIgnored: NameTest): Credentials {
  const { cookie = '', authorization } = headers;
  if (!cookie && authorization === undefined) return NO_CREDENTIALS;
  const cookies = cookiePairsOf(cookie).filter((pair) => !isIgnored(cookieName(pair)));
  if (cookies.length === 0 && authorization === undefined) return NO_CREDENTIALS;
  return { cookies, authorization };
}

/** The values alone, so that a token is known again under another name or scheme. */
export function secretsOf({ cookies, authorization }: Credentials): string[] {
  const values = cookies.map((pair) => pair.slice(pair.indexOf('=') + 1).trim());
  if (authorization !== undefined) values.push(authorization.replace(/^\S+\s+/, ''));
  return values.map((value) => value.replace(/^"(.*)"$/, '$1'));
}
