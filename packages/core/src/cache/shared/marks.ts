// A tag's mark is a random id, and a stored entry is valid only while its tags have the marks that
// it was saved with. No mark is ever written twice, so one that is lost cannot come back.
import { HOUR_MS, isId, markKey, MAX_MARK_TTL_MS, randomId } from './layout';
import type { Link } from './link';

/** Marks by tag id. A tag whose mark is missing or unreadable is left out. */
export type Marks = Map<string, string>;

function decodeMark(value: Buffer | undefined): string | undefined {
  const mark = value?.toString();
  return isId(mark) ? mark : undefined;
}

export async function readMarks(link: Link, ids: readonly string[]): Promise<Marks> {
  const values = await link.get(ids.map(markKey));
  const marks: Marks = new Map();
  ids.forEach((id, index) => {
    const mark = decodeMark(values[index]);
    if (mark) marks.set(id, mark);
  });
  return marks;
}

export async function changeMarks(link: Link, ids: readonly string[]): Promise<void> {
  const mark = Buffer.from(randomId());
  await Promise.all(ids.map((id) => link.set(markKey(id), mark, MAX_MARK_TTL_MS)));
}

/** What the entries that are about to be written need of one tag's mark. */
export interface MarkNeed {
  /** The longest of their lifetimes. */
  entryTtlMs: number;
  /** Then it is added without waiting for the read, which saves a round trip. */
  isLikelyNew: boolean;
}

/** Reads marks, and makes those that are lacking. */
export async function ensureMarks(link: Link, needs: Map<string, MarkNeed>): Promise<Marks> {
  const fresh = randomId();
  const writeOf = (id: string, { entryTtlMs }: MarkNeed): [string, Buffer, number] => [
    markKey(id),
    Buffer.from(fresh),
    Math.max(HOUR_MS, 2 * entryTtlMs),
  ];
  const wanted = [...needs];
  const [values, added] = await Promise.all([
    link.get(wanted.map(([id]) => markKey(id))),
    Promise.all(wanted.map(([id, need]) => need.isLikelyNew && link.add(...writeOf(id, need)))),
  ]);
  const marks: Marks = new Map();
  const contested: string[] = [];

  const ensure = async ([id, need]: [string, MarkNeed], index: number): Promise<unknown> => {
    const mark = added[index] ? fresh : decodeMark(values[index]);
    if (mark) return marks.set(id, mark);
    if (values[index]) await link.set(...writeOf(id, need));
    else if (need.isLikelyNew || !(await link.add(...writeOf(id, need)))) return contested.push(id);
    return marks.set(id, fresh);
  };
  await Promise.all(wanted.map(ensure));
  return new Map([...marks, ...(await readMarks(link, contested))]);
}
