import { detach } from '../util/strings';

/** An input with this many values splits its pages so finely that it costs most of their hits. */
export const MANY_VALUES = 16;
const MAX_INPUTS = 50;

/** The line that gives an input's hits back. */
export function cureFor(input: string): string {
  const name = JSON.stringify(input.replace(/^\?/, '')).replaceAll('"', `'`);
  const read = input.startsWith('?') ? `req.query[${name}]` : `req.headers[${name}]`;
  const example = input === 'user-agent' ? `bot: isbot(${read})` : `kind: reduce(${read})`;
  return `context: (req) => ({ ${example} })`;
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
