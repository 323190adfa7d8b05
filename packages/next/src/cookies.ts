import type { IncomingHttpHeaders } from 'node:http';

/** The pairs of a Cookie header with this name, as they were sent. Parsers differ on repeats. */
export function cookiesNamed(name: string, { cookie }: IncomingHttpHeaders): string {
  if (!cookie?.includes(name)) return '';
  const pairs = cookie.split(';').filter((pair) => pair.split('=', 1)[0]?.trim() === name);
  return pairs.map((pair) => pair.trim()).join(';');
}

export const DRAFT_COOKIES: readonly string[] = ['__prerender_bypass', '__next_preview_data'];

export function isDraftRequest(headers: IncomingHttpHeaders): boolean {
  return DRAFT_COOKIES.some((name) => cookiesNamed(name, headers) !== '');
}

/** Each `name=value` that the proxy has set. `cookies()` shows them beside the visitor's own. */
export function proxyCookiesOf(headers: IncomingHttpHeaders): string[] {
  const joined = headers['x-middleware-set-cookie'];
  // A comma in a date is followed by no `=` before the next `;`.
  const lines = typeof joined === 'string' ? joined.split(/, ?(?=[^;,=]+=)/) : [];
  return lines.map((line) => line.split(';', 1).join());
}

export function cookieNamesOf({ cookie }: IncomingHttpHeaders): string[] {
  return cookie ? cookie.split(';').map((pair) => pair.split('=', 1).join().trim()) : [];
}
