// A gap is a place in a stored page where each hit gets a value of its own, such as its nonce.
import { linesOf, valueOf, type HeaderValues } from '../http/fields';

/** Where a value was cut out of a body, and which of the page's values it was. */
export type Gap = [offset: number, index: number];

export interface CutBody {
  body: Buffer;
  gaps: Gap[];
}

/** In a header, a gap is the value's index between NULs, which no header can hold. */
export function markFor(index: number): string {
  return `\0${index}\0`;
}

export function fillBody({ body, gaps }: CutBody, values: readonly (string | Buffer)[]): Buffer {
  const bytes = values.map((value) => (typeof value === 'string' ? Buffer.from(value) : value));
  const added = gaps.reduce((total, [, index]) => total + (bytes[index]?.length ?? 0), 0);
  const whole = Buffer.allocUnsafe(body.length + added);
  let [from, at] = [0, 0];
  for (const [offset, index] of gaps) {
    at += body.copy(whole, at, from, offset);
    at += bytes[index]?.copy(whole, at) ?? 0;
    from = offset;
  }
  body.copy(whole, at, from);
  return whole;
}

/** A mark whose value is missing stays. */
export function fillLine(line: string, values: readonly (string | undefined)[]): string {
  return line.replace(/\0(\d+)\0/g, (mark, index: string) => values[Number(index)] ?? mark);
}

export function mapLines(headers: HeaderValues, change: (line: string) => string): HeaderValues {
  const entries = Object.entries(headers);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, valueOf(linesOf(value).map(change))]),
  );
}
