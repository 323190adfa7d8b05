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

export function fillBody({ body, gaps }: CutBody, values: readonly string[]): Buffer {
  const bytes = values.map((value) => Buffer.from(value));
  const pieces: Buffer[] = [];
  let from = 0;
  for (const [offset, index] of gaps) {
    pieces.push(body.subarray(from, offset), bytes[index] ?? Buffer.alloc(0));
    from = offset;
  }
  return Buffer.concat([...pieces, body.subarray(from)]);
}

export function fillLine(line: string, values: readonly string[]): string {
  return line.replace(/\0(\d+)\0/g, (_mark, index: string) => values[Number(index)] ?? '');
}

export function mapLines(headers: HeaderValues, change: (line: string) => string): HeaderValues {
  const entries = Object.entries(headers);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, valueOf(linesOf(value).map(change))]),
  );
}
