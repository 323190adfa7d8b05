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

/** Reads marks, and makes those that are lacking. `ttls` holds each tag's longest entry lifetime. */
export async function ensureMarks(link: Link, ttls: Map<string, number>): Promise<Marks> {
  const wanted = [...ttls];
  const values = await link.get(wanted.map(([id]) => markKey(id)));
  const fresh = randomId();
  const marks: Marks = new Map();
  const contested: string[] = [];

  const ensure = async ([id, entryTtlMs]: [string, number], index: number): Promise<unknown> => {
    const mark = decodeMark(values[index]);
    if (mark) return marks.set(id, mark);
    const write = [markKey(id), Buffer.from(fresh), Math.max(HOUR_MS, 2 * entryTtlMs)] as const;
    if (values[index]) await link.set(...write);
    else if (!(await link.add(...write))) return contested.push(id);
    return marks.set(id, fresh);
  };
  await Promise.all(wanted.map(ensure));
  return new Map([...marks, ...(await readMarks(link, contested))]);
}
