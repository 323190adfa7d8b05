import type { NameTest } from '../config/name-patterns';
import type { RequestHead } from './target';

/** What can tell the app who is asking. */
export interface Credentials {
  /** Each `name=value` outside `ignoreCookies`. Repeated names are kept: parsers differ on them. */
  cookies: readonly string[];
  /** The header, and the client's TLS certificate if it has sent one. */
  authorization: string | undefined;
}

export const NO_CREDENTIALS: Credentials = { cookies: [], authorization: undefined };

/** The name in `name=value`, or in a whole `Set-Cookie` line. Without `=` there is only a value. */
export function cookieName(cookie: string): string {
  const end = cookie.indexOf('=');
  return end < 0 || cookie.lastIndexOf(';', end) >= 0 ? '' : cookie.slice(0, end).trim();
}

export function cookiePairsOf(cookie = ''): string[] {
  const pairs: string[] = [];
  // `split` is slower, and each hit comes here.
  for (let start = 0; start < cookie.length;) {
    const found = cookie.indexOf(';', start);
    const end = found < 0 ? cookie.length : found;
    const pair = cookie.slice(start, end).trim();
    if (pair) pairs.push(pair);
    start = end + 1;
  }
  return pairs;
}

/** Whether a `Set-Cookie` line only gives the visitor what they have in `cookie`. */
export function isRenewal(line: string, cookie: string | undefined): boolean {
  return cookiePairsOf(cookie).includes(line.split(';', 1).join().trim());
}

function authorizationOf({ headers, certificate }: RequestHead): string | undefined {
  if (!certificate) return headers.authorization;
  return `Certificate ${certificate}${headers.authorization ?? ''}`;
}

export function credentialsOf(head: RequestHead, isIgnored: NameTest): Credentials {
  const { cookie = '' } = head.headers;
  const authorization = authorizationOf(head);
  if (!cookie && authorization === undefined) return NO_CREDENTIALS;
  const cookies = cookiePairsOf(cookie).filter((pair) => !isIgnored(cookieName(pair)));
  if (cookies.length === 0 && authorization === undefined) return NO_CREDENTIALS;
  return { cookies, authorization };
}

/** Which credentials there are, whatever their values. */
export function namesOf({ cookies, authorization }: Credentials): string {
  const names = [...new Set(cookies.map(cookieName))].sort();
  return `${authorization === undefined ? '' : '!'}${names.map((name) => `${name};`).join('')}`;
}

/** The values alone, so that a token is known again under another name or scheme. */
export function secretsOf({ cookies, authorization }: Credentials): string[] {
  const values = cookies.map((pair) => pair.slice(pair.indexOf('=') + 1).trim());
  if (authorization !== undefined) values.push(authorization.replace(/^\S+\s+/, ''));
  return values.map((value) => value.replace(/^"(.*)"$/, '$1'));
}
