import type { IncomingHttpHeaders } from 'node:http';

/** The pairs of a Cookie header with this name, as they were sent. Parsers differ on repeats. */
export function cookiesNamed(name: string, { cookie }: IncomingHttpHeaders): string {
  if (!cookie?.includes(name)) return '';
  const pairs = cookie.split(';').filter((pair) => pair.split('=', 1)[0]?.trim() === name);
  return pairs.map((pair) => pair.trim()).join(';');
}

export function isDraftRequest(headers: IncomingHttpHeaders): boolean {
  return Boolean(
    cookiesNamed('__prerender_bypass', headers) || cookiesNamed('__next_preview_data', headers),
  );
}
