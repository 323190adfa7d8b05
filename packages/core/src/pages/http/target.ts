import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { NameTest } from '../config/name-patterns';

/** Connect and Express keep these as they strip a mount's prefix from `url`. */
type RoutedRequest = IncomingMessage & { originalUrl?: string; baseUrl?: string };

/** The headers from which an app behind a proxy builds its own address. */
const ADDRESS_HEADERS = [
  ':authority',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-forwarded-scheme',
  'x-forwarded-ssl',
  'x-forwarded-port',
  'x-forwarded-prefix',
];

/** The pairs of `Forwarded` that name the client and the proxy (RFC 7239 5). */
const FORWARDED_NODES = /(?<=^|[;,] ?)(?:for|by)=[^;,]*/gi;

/** The URL as the client sent it. */
export function originalUrlOf(req: RoutedRequest): string {
  return req.originalUrl ?? req.url ?? '';
}

/** The URL that the app will route, if earlier middleware has rewritten the client's. */
export function rewrittenUrlOf(req: RoutedRequest): string | undefined {
  if (req.originalUrl === undefined) return undefined;
  const url = `${req.baseUrl ?? ''}${req.url}`;
  return url === req.originalUrl ? undefined : url;
}

export function pathOf(url: string): string {
  const end = url.indexOf('?');
  return end < 0 ? url : url.slice(0, end);
}

/** What is left keeps its order and spelling: the app may redirect one spelling to another. */
export function withoutParameters(url: string, isIgnored: NameTest): string {
  const start = url.indexOf('?');
  if (start < 0) return url;
  const parameters = url.slice(start + 1).split('&');
  const kept = parameters.filter((parameter) => !isIgnored(parameter.split('=', 1).join()));
  if (kept.length === parameters.length) return url;
  return kept.length === 0 ? url.slice(0, start) : url.slice(0, start + 1) + kept.join('&');
}

/** The scheme and every host that the request names, as part of a key. */
export function siteOf({ headers, socket }: IncomingMessage): string {
  let site = `${(socket as { encrypted?: boolean })?.encrypted ? 'https' : 'http'} ${headers.host}`;
  for (const name of ADDRESS_HEADERS) {
    if (headers[name] !== undefined) site += `\r${name}=${headers[name]}`;
  }
  if (headers.forwarded !== undefined)
    site += `\r${headers.forwarded.replace(FORWARDED_NODES, '')}`;
  return site;
}

/** The values of the headers that `Vary` names, as part of a key. Absent differs from empty. */
export function selectorOf(vary: readonly string[], headers: IncomingHttpHeaders): string {
  let selector = '';
  for (const name of vary) {
    selector += Object.hasOwn(headers, name) ? `\n${name}=${headers[name]}` : `\n${name}`;
  }
  return selector;
}
