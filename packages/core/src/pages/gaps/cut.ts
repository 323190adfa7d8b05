// Takes values out of a page, and leaves gaps.
import { fillBody, markFor, type CutBody, type Gap } from './fill';

interface Occurrence {
  start: number;
  end: number;
  index: number;
}

/** In their order. Of two that overlap, the earlier one counts, and then the longer. */
function occurrencesOf(body: Buffer, values: readonly string[]): Occurrence[] {
  const all: Occurrence[] = [];
  values.forEach((value, index) => {
    const bytes = Buffer.from(value);
    for (let start = body.indexOf(bytes); start >= 0; start = body.indexOf(bytes, start + 1)) {
      all.push({ start, end: start + bytes.length, index });
    }
  });
  const apart: Occurrence[] = [];
  for (const each of all.sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (each.start >= (apart.at(-1)?.end ?? 0)) apart.push(each);
  }
  return apart;
}

/** Takes each of `values` out of a body. If it finds any, the result has memory of its own. */
export function cutBody(whole: Buffer, values: readonly string[]): CutBody {
  const found = occurrencesOf(whole, values);
  if (found.length === 0) return { body: whole, gaps: [] };
  const removed = found.reduce((total, { start, end }) => total + end - start, 0);
  const body = Buffer.allocUnsafeSlow(whole.length - removed);
  const gaps: Gap[] = [];
  let [from, offset] = [0, 0];
  for (const { start, end, index } of found) {
    offset += whole.copy(body, offset, from, start);
    gaps.push([offset, index]);
    from = end;
  }
  whole.copy(body, offset, from);
  return { body, gaps };
}

export function cutLine(line: string, values: readonly string[]): string {
  if (!values.some((value) => line.includes(value))) return line;
  const marks = values.map((_value, index) => markFor(index));
  return fillBody(cutBody(Buffer.from(line), values), marks).toString();
}
