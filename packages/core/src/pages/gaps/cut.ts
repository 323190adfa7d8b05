// Takes values out of a page, and leaves gaps.
import { fillBody, markFor, type CutBody, type Gap } from './fill';

/** The values to take out, each at the index that its gaps get. */
type Sought = readonly (string | undefined)[];

interface Occurrence {
  start: number;
  end: number;
  index: number;
}

/** In their order. Of two that overlap, the earlier one counts, and then the longer. */
function occurrencesOf({ body, gaps }: CutBody, values: Sought): Occurrence[] {
  // A gap that is there already is an occurrence of nothing.
  const all = gaps.map(([start, index]): Occurrence => ({ start, end: start, index }));
  values.forEach((value, index) => {
    if (!value) return;
    const bytes = Buffer.from(value);
    for (let start = body.indexOf(bytes); start >= 0; start = body.indexOf(bytes, start + 1)) {
      all.push({ start, end: start + bytes.length, index });
    }
  });
  const isGap = ({ start, end }: Occurrence): number => Number(start === end);
  all.sort((a, b) => a.start - b.start || isGap(b) - isGap(a) || b.end - a.end);
  const apart: Occurrence[] = [];
  for (const each of all) {
    const overlaps = each.start < (apart.at(-1)?.end ?? 0);
    // Text on both sides of a gap was never one word.
    if (overlaps && isGap(each)) apart.pop();
    if (!overlaps || isGap(each)) apart.push(each);
  }
  return apart;
}

/** Takes each of `values` out of a body. If it finds any, the result has memory of its own. */
export function cutBody(cut: CutBody, values: Sought): CutBody {
  const found = occurrencesOf(cut, values);
  if (found.length === cut.gaps.length) return cut;
  const whole = cut.body;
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

export function cutLine(line: string, values: Sought): string {
  if (!values.some((value) => value && line.includes(value))) return line;
  const marks = Array.from(values, (_value, index) => markFor(index));
  const cutText = (text: string): string =>
    fillBody(cutBody({ body: Buffer.from(text), gaps: [] }, values), marks).toString();
  // Every second piece is the index in a mark.
  const pieces = line.split('\0').map((piece, at) => (at % 2 === 0 ? cutText(piece) : piece));
  return pieces.join('\0');
}
