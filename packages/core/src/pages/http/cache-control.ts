/** Directives by lower-case name. One without an argument has the empty string. */
export type Directives = ReadonlyMap<string, string>;

/** A name, then a quoted string or a token. A quoted string may hold commas (RFC 9111 5.2). */
const DIRECTIVE = /([^\s,;="]+)(?:=(?:"((?:[^"\\]|\\.)*)"|([^\s,;]*)))?/g;

const NO_DIRECTIVES: Directives = new Map();

/** RFC 9111 1.2.2 */
const MAX_SECONDS = 2 ** 31;

export function parseDirectives(text: string | undefined): Directives {
  if (text === undefined) return NO_DIRECTIVES;
  const directives = new Map<string, string>();
  for (const [, name = '', quoted, token] of text.matchAll(DIRECTIVE)) {
    // The first of two wins (RFC 9111 4.2.1).
    const key = name.toLowerCase();
    if (!directives.has(key)) directives.set(key, quoted ?? token ?? '');
  }
  return directives;
}

/** One member of a structured field's dictionary (RFC 8941 3.2), with its parameters. */
const ITEM = String.raw`(?:"(?:[^"\\]|\\.)*"|[\w!#$%&'*+.^|~:/?-]+)`;
const PAIR = String.raw`[a-z*][a-z\d_.*-]*(?:=${ITEM})?`;
const MEMBER = String.raw`${PAIR}(?:; *${PAIR})*`;
const DICTIONARY = new RegExp(String.raw`^ *${MEMBER}(?:[ \t]*,[ \t]*${MEMBER})* *$`);

export function isDictionary(text: string | undefined): text is string {
  return text !== undefined && DICTIONARY.test(text);
}

/** What a response tells this cache: `CDN-Cache-Control` takes the place of the rest (RFC 9213 2.2). */
export function directivesOf(response: { header(name: string): string | undefined }): Directives {
  const targeted = response.header('cdn-cache-control');
  if (!isDictionary(targeted)) return parseDirectives(response.header('cache-control'));
  // There a quoted number is a string, and so no number of seconds.
  return parseDirectives(targeted.replace(/="\d+"/g, '=""'));
}

/** Delta-seconds in milliseconds, or `undefined` if the text is anything else. */
export function parseSeconds(text: string | undefined): number | undefined {
  if (text === undefined || !/^\d+$/.test(text)) return undefined;
  return Math.min(Number(text), MAX_SECONDS) * 1000;
}

const DAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)';
const TIME = String.raw`\d\d:\d\d:\d\d`;
/** The three forms of RFC 9110 5.6.7. Each captures the day of the month. */
const HTTP_DATES = [
  String.raw`${DAY}, (\d\d) ${MONTH} \d{4} ${TIME} GMT`,
  String.raw`${DAY}[a-z]{0,3}day, (\d\d)-${MONTH}-\d\d ${TIME} GMT`,
  String.raw`${DAY} ${MONTH} ([ \d]\d) ${TIME} \d{4}`,
].map((form) => new RegExp(`^${form}$`, 'i'));

/** `Date.parse` alone would take `0` for the year 2000, and 31 February for a day in March. */
export function parseHttpDate(text: string | undefined): number | undefined {
  const day = text && HTTP_DATES.map((form) => form.exec(text)?.[1]).find(Boolean);
  if (!day) return undefined;
  const date = new Date(/GMT$/i.test(text) ? text : `${text} GMT`);
  return date.getUTCDate() === Number(day) ? date.getTime() : undefined;
}
