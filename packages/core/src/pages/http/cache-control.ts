/** Directives by lower-case name. One without an argument has the empty string. */
export type Directives = ReadonlyMap<string, string>;

/** A name, then a quoted string or a token. A quoted string may hold commas (RFC 9111 5.2). */
const DIRECTIVE = /([^\s,;="]+)(?:=(?:"((?:[^"\\]|\\.)*)"|([^\s,;]*)))?/g;

/** RFC 9111 1.2.2 */
const MAX_SECONDS = 2 ** 31;

export function parseDirectives(text: string | undefined): Directives {
  const directives = new Map<string, string>();
  for (const [, name = '', quoted, token] of text?.matchAll(DIRECTIVE) ?? []) {
    // The first of two wins (RFC 9111 4.2.1).
    const key = name.toLowerCase();
    if (!directives.has(key)) directives.set(key, quoted ?? token ?? '');
  }
  return directives;
}

/** Delta-seconds in milliseconds, or `undefined` if the text is anything else. */
export function parseSeconds(text: string | undefined): number | undefined {
  if (text === undefined || !/^\d+$/.test(text)) return undefined;
  return Math.min(Number(text), MAX_SECONDS) * 1000;
}

/** `Date.parse` alone would take `0` for the year 2000, and a date without a zone as local time. */
export function parseHttpDate(text: string | undefined): number | undefined {
  if (text === undefined || !/^[a-z]{3,9},? .+ \d\d:\d\d:\d\d (GMT|\d{4})$/i.test(text)) {
    return undefined;
  }
  const time = Date.parse(/GMT$/i.test(text) ? text : `${text} GMT`);
  return Number.isNaN(time) ? undefined : time;
}
