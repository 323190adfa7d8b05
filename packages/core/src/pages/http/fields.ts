import type { IncomingHttpHeaders, OutgoingHttpHeader } from 'node:http';

export interface Field {
  /** As the app spelt it. */
  name: string;
  lines: string[];
}

/** A copy of a response's headers, by lower-case name. */
export type Fields = Map<string, Field>;

/** Headers by their names as the app spelt them. */
export type HeaderValues = Record<string, string | string[]>;

/** The headers that a response has so far. */
export interface HeaderReader {
  getHeader(name: string): OutgoingHttpHeader | undefined;
}

/** The head of a response that has not gone out yet. Node's `res` is one. */
export interface OutgoingHead extends HeaderReader {
  readonly statusCode: number;
  readonly headersSent: boolean;
  setHeader(name: string, value: string | string[]): unknown;
}

export const BODY_FORMS = [
  'empty',
  'string',
  'buffer',
  'stream',
  'web-stream',
  'response',
] as const;
/** How a handler gave its body to a framework that has hooks. */
export type BodyForm = (typeof BODY_FORMS)[number];

/** A response's head as plain data. */
export interface ResponseHead {
  status: number;
  statusMessage: string | undefined;
  fields: Fields;
  /** Headers of earlier middleware that the app set for itself, perhaps to the same value. */
  restated?: readonly string[];
  /** Those that it may have set, in a server where earlier middleware's may prevail or be passed on. */
  mayBeRestated?: readonly string[];
  form?: BodyForm;
  /** The `Set-Cookie` lines that are not earlier middleware's. */
  appsCookies?: readonly string[];
  /** Whether Node wrote it as UTF-8, and not as Latin-1. */
  isUtf8?: boolean;
}

export function linesOf(value: OutgoingHttpHeader | undefined): string[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value.map(String) : [String(value)];
}

/** Middleware expects a header of one line to be a string. */
export function valueOf(lines: readonly string[]): string | string[] {
  return lines.length === 1 ? lines.join() : [...lines];
}

/** A name that comes again adds its lines. */
export function fieldsOf(headers: Iterable<[string, OutgoingHttpHeader | undefined]>): Fields {
  const fields: Fields = new Map();
  for (const [name, value] of headers) {
    const key = name.toLowerCase();
    const earlier = fields.get(key)?.lines;
    fields.set(key, { name, lines: earlier ? [...earlier, ...linesOf(value)] : linesOf(value) });
  }
  return fields;
}

/** A request's headers as Fetch takes them, without the pseudo-headers of HTTP/2. */
export function pairsOf(headers: IncomingHttpHeaders): [name: string, line: string][] {
  const named = Object.entries(headers).filter(([name]) => !name.startsWith(':'));
  return named.flatMap(([name, value]) =>
    linesOf(value).map((line): [string, string] => [name, line]),
  );
}

export function textOf(fields: Fields, name: string): string | undefined {
  return fields.get(name)?.lines.join(', ');
}

export function readerOf(fields: Fields): HeaderReader {
  return { getHeader: (name) => fields.get(name.toLowerCase())?.lines };
}

/** Does to `fields` what turned `before` into `after`. */
export function applyChanges(fields: Fields, before: Fields, after: Fields): void {
  for (const name of before.keys()) if (!after.has(name)) fields.delete(name);
  for (const [name, field] of after) {
    if (textOf(after, name) !== textOf(before, name)) fields.set(name, field);
  }
}

/** The `Set-Cookie` lines that are not earlier middleware's. */
export function appsCookiesIn(fields: Fields, baseline: Fields): string[] | undefined {
  const earlier = baseline.get('set-cookie')?.lines ?? [];
  return fields.get('set-cookie')?.lines.filter((line) => !earlier.includes(line));
}

/** The lower-case members of a header such as `Vary` or `Connection`. */
export function tokensOf(text: string | undefined): string[] {
  if (!text) return [];
  const tokens = text.split(',').map((token) => token.trim().toLowerCase());
  return tokens.filter(Boolean);
}

/** `first`, then the members of `second` that it lacks. */
export function mergeTokens(first: string, second: string): string {
  const known = tokensOf(first);
  const members = second.split(',').map((member) => member.trim());
  const added = members.filter((member) => !known.includes(member.toLowerCase()));
  return [first, ...added].filter(Boolean).join(', ');
}
