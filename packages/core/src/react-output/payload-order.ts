// An RSC payload is a list of rows that refer to each other by id. React numbers and sends them as
// their data gets ready, so neither the ids nor the order say anything of the page.
import { getOrAdd } from '../util/maps';

interface Row {
  tag: string;
  content: string;
}

/** Text and binary rows state their length. The others end with their line. */
const ROW_HEAD = /([\da-f]*):(?:([TAOobUSsLlGgMmV])([\da-f]+),|([A-Z#rx]?))/y;
/** These rows are JSON with references: a model, an import, and the last value of a stream. */
const MODEL_TAGS = new Set(['', 'I', 'C']);
/** These have none: a hint, an error, and the start of a stream. */
const PLAIN_TAGS = new Set(['H', 'E', 'R', 'r', 'X', 'x']);
/** With a colon after it, it is a property's name. */
const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*":?/g;
const REFERENCE = /^("\$[L@hFQWBKi]?)([\da-f]+)((?::.*)?")$/;
/** An element's mark, a string with a `$` of its own, a symbol, a date and the like. */
const SPECIAL_VALUE = /^"\$["$SDnuINTZ-]/;

/** The rows of each id, which are several for a stream. Hints have the empty id. */
function parseRows(payload: string): Map<string, Row[]> | undefined {
  const rows = new Map<string, Row[]>();
  let position = 0;
  while (position < payload.length) {
    ROW_HEAD.lastIndex = position;
    const head = ROW_HEAD.exec(payload);
    if (!head) return undefined;
    const [, id = '', sizedTag, size = '', lineTag = ''] = head;
    if (!sizedTag && !MODEL_TAGS.has(lineTag) && !PLAIN_TAGS.has(lineTag)) return undefined;
    const start = ROW_HEAD.lastIndex;
    const end = sizedTag ? start + parseInt(size, 16) : payload.indexOf('\n', start);
    if (end < 0 || end > payload.length) return undefined;
    getOrAdd(rows, id, () => []).push({
      tag: sizedTag ?? lineTag,
      content: payload.slice(start, end),
    });
    position = sizedTag ? end : end + 1;
  }
  return rows;
}

/**
 * All of `payload`, with its rows numbered and listed as the root leads to them. It is for comparing.
 * Both have a character for each byte. Gives `undefined` if any of it is not understood.
 */
export function withSortedRows(payload: string): string | undefined {
  const rows = parseRows(payload);
  if (!rows) return undefined;
  const numbers = new Map<string, number>();
  const numberOf = (id: string): number => getOrAdd(numbers, id, () => numbers.size);
  let isUnderstood = true;

  function renumber(token: string): string {
    if (!token.startsWith('"$') || token.endsWith(':') || SPECIAL_VALUE.test(token)) return token;
    const [, kind, id, path] = REFERENCE.exec(token) ?? [];
    if (id === undefined) isUnderstood = false;
    return id === undefined ? token : `${kind}${numberOf(id)}${path}`;
  }

  const lines: string[] = [];
  numberOf('');
  numberOf('0');
  // The map grows as it is walked.
  for (const [id, number] of numbers) {
    for (const { tag, content } of rows.get(id) ?? []) {
      const text = MODEL_TAGS.has(tag) ? content.replace(JSON_STRING, renumber) : content;
      lines.push(`${number}:${tag}:${text.length}:${text}`);
    }
    rows.delete(id);
    // Rows that nothing refers to count too, in the order in which they came.
    const [stray] = rows.keys();
    if (stray !== undefined && number === numbers.size - 1) numberOf(stray);
  }
  return isUnderstood ? lines.join('\n') : undefined;
}
