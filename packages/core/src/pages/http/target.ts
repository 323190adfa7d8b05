import type { IncomingHttpHeaders } from 'node:http';
import type { NameTest } from '../config/name-patterns';

/** What only a page with unusual inputs asks of a request. */
export interface RequestDetails {
  readonly rawHeaders: readonly string[];
  /** Whether `context` or `key` has read the input. */
  isClaimed(input: string): boolean;
  /** The value of an input such as `@socket.remoteAddress`. */
  field(input: string): string;
}

/** For a page whose every read of a cookie or of `Authorization` is reported. */
export interface VisibleCredentials {
  /** Each `name=value` that earlier code has just set, and that the page sees among the visitor's. */
  addedCookies: readonly string[];
  /** For a header that earlier code has set: whether guests get this value too. */
  isForGuests(header: string): boolean | undefined;
}

/** A request as plain data. */
export interface RequestHead {
  method: string;
  /** As the client sent it. */
  url: string;
  /** The URL that the app will route, if earlier middleware has changed it. Otherwise empty. */
  rewrittenUrl: string;
  headers: IncomingHttpHeaders;
  /** The headers as they came, if earlier middleware has changed any. */
  sentHeaders: IncomingHttpHeaders | undefined;
  isEncrypted: boolean;
  hasBody: boolean;
  /** The fingerprint of the client's TLS certificate, or the empty string. */
  certificate: string;
  details: RequestDetails;
  /** The server's own object for it, by which a framework's adapter knows it. */
  native: object;
  /** Present if the page's reads of credentials are watched like any others. */
  visibleCredentials: VisibleCredentials | undefined;
}

export const SAFE_METHODS: ReadonlySet<string> = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE']);

export const CONDITIONS: readonly string[] = ['if-none-match', 'if-modified-since'];

/** A 304 describes no body (RFC 9110 15.4.5). */
export const BODY_HEADERS = /^(content-(type|length|encoding|language|range)|transfer-encoding)$/i;

/** The headers from which an app behind a proxy builds its own address. */
export const ADDRESS_HEADERS: readonly string[] = [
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

export function isConditional(headers: IncomingHttpHeaders): boolean {
  return headers['if-none-match'] !== undefined || headers['if-modified-since'] !== undefined;
}

export function conditionsIn(headers: IncomingHttpHeaders): Record<string, string> {
  const names = CONDITIONS.filter((name) => headers[name] !== undefined);
  return Object.fromEntries(names.map((name) => [name, String(headers[name])]));
}

export function announcesBody(headers: IncomingHttpHeaders): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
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
export function siteOf({ headers, isEncrypted }: RequestHead): string {
  const scheme = isEncrypted ? 'https' : 'http';
  let site = `${scheme} ${headers.host}`;
  // In HTTP/2 the client names the scheme, and the app believes it.
  if ((headers[':scheme'] ?? scheme) !== scheme) site += `\r:scheme=${headers[':scheme']}`;
  for (const name of ADDRESS_HEADERS) {
    if (headers[name] !== undefined) site += `\r${name}=${headers[name]}`;
  }
  if (headers.forwarded !== undefined)
    site += `\r${headers.forwarded.replace(FORWARDED_NODES, '')}`;
  return site;
}

/** The names and the pairs of a URL's query, as they are spelt. */
export function parametersOf(url: string): { name: string; pair: string }[] {
  const start = url.indexOf('?');
  const pairs = start < 0 ? [] : url.slice(start + 1).split('&');
  return pairs.map((pair) => ({ name: pair.split('=', 1).join(), pair }));
}
