import { detach } from '../util/strings';
import {
  ALL_COOKIES,
  ALL_HEADERS,
  ALL_PARAMETERS,
  COOKIE,
  FIELD,
  LINES,
  PARAMETER,
  UNUSUAL_HEADERS,
} from './input-names';

/** An input with this many values splits its pages so finely that it costs most of their hits. */
export const MANY_VALUES = 16;
const MAX_INPUTS = 50;

function quoted(name: string): string {
  return JSON.stringify(name).replaceAll('"', `'`);
}

function expressionFor(input: string): string {
  const rest = input.slice(1);
  if (input.startsWith(FIELD)) return rest.startsWith('socket.remote') ? 'req.ip' : `req.${rest}`;
  if (input.startsWith(PARAMETER)) return `req.query[${quoted(rest)}]`;
  if (input.startsWith(COOKIE)) return `req.cookies[${quoted(rest)}]`;
  if (input.startsWith(LINES)) return `req.headersDistinct[${quoted(rest)}]`;
  return `req.headers[${quoted(input)}]`;
}

const CURES = new Map([
  [
    ALL_HEADERS,
    `{ accept: req.headers.accept } for { ...req.headers }, or trustKey: true with a key that covers the page`,
  ],
  [UNUSUAL_HEADERS, `ignoreHeaders: [...defaults.ignoreHeaders, 'x-the-header']`],
  [ALL_PARAMETERS, '{ page: req.query.page } for { ...req.query }'],
  [ALL_COOKIES, '{ theme: req.cookies.theme } for { ...req.cookies }'],
]);

/** The line that gives an input's hits back. */
export function cureFor(input: string): string {
  const read = expressionFor(input);
  const example = input === 'user-agent' ? `bot: isbot(${read})` : `kind: reduce(${read})`;
  return CURES.get(input) ?? `context: (req) => ({ ${example} })`;
}

/** What the pages of one rule were seen to read of their requests. */
export class InputTally {
  /** Digests of the first values of each input. */
  private readonly values = new Map<string, Set<string>>();

  /** Says whether the input has just come to have many values. */
  add(input: string, digest: () => string): boolean {
    if (!this.values.has(input) && this.values.size < MAX_INPUTS) {
      this.values.set(detach(input), new Set());
    }
    const values = this.values.get(input);
    if (!values || values.size >= MANY_VALUES) return false;
    return values.add(digest()).size === MANY_VALUES;
  }

  /** Each input, with how many values it has had, up to `MANY_VALUES`. */
  counts(): [string, number][] {
    return Array.from(this.values, ([input, values]) => [input, values.size]);
  }
}
