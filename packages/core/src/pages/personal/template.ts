// The content of a shared page. A member's value becomes a gap in it only once another member's render
// has shown their own value in each of its places, and is the same everywhere else.
import { cutBody, cutLine } from '../gaps/cut';
import { fillBody, fillLine, mapLines, markFor, type Gap } from '../gaps/fill';
import type { Content, PageHead } from '../storage/page';

/** A string for some of the fields, by their numbers. */
export type SomeValues = readonly (string | undefined)[];

const MARK = /\0\d+\0/g;

function withLines(head: PageHead, change: (line: string) => string): PageHead {
  const headers = mapLines(head.headers, change);
  const appended = head.appended.map(([name, lines]): [string, string[]] => [
    name,
    lines.map(change),
  ]);
  return { ...head, headers, appended, fingerprint: '' };
}

function headerTextOf({ headers, appended }: PageHead): string {
  return [...Object.values(headers), ...appended.map(([, lines]) => lines)].flat().join('\n');
}

/** The first field whose value is in the page's own text, or -1. */
export function findMention({ head, body }: Content, values: SomeValues): number {
  const lines = headerTextOf(head).replace(MARK, '\n');
  return values.findIndex((value) => value && (lines.includes(value) || body.includes(value)));
}

/** Whether a field has a gap in a header. `nonces` is how many values come before those with a source. */
export function isInHeader(head: PageHead, field: number, nonces: number): boolean {
  const at = head.sources.findIndex((source) => 'field' in source && source.field === field);
  return at >= 0 && headerTextOf(head).includes(markFor(nonces + at));
}

/** Makes a gap of each place where one of `values` stands. */
export function withGapsFor(content: Content, values: SomeValues, nonces: number): Content {
  const sources = [...content.head.sources];
  const sought: (string | undefined)[] = [];
  values.forEach((value, field) => {
    if (value) sought[nonces + sources.push({ from: 'personal', field }) - 1] = value;
  });
  if (sought.length === 0) return content;

  const { body, gaps } = cutBody({ body: content.body, gaps: content.head.gaps }, sought);
  const head = withLines(content.head, (line) => cutLine(line, sought));
  const hasGaps = gaps.length > 0 || headerTextOf(head).includes('\0');
  return {
    head: { ...head, gaps, hasGaps, sources, etag: '', encodedEtag: '' },
    body,
    encoded: {},
  };
}

/** What a member's own render would be stored as. It keeps the gaps for nonces and ids. */
export function filledWith(content: Content, values: readonly string[], nonces: number): Content {
  const { head } = content;
  const byIndex: (string | undefined)[] = [];
  head.sources.forEach((source, at) => {
    if (source.from === 'personal') byIndex[nonces + at] = values[source.field];
  });

  const gaps: Gap[] = [];
  let added = 0;
  for (const [offset, index] of head.gaps) {
    const value = byIndex[index];
    if (value === undefined) gaps.push([offset + added, index]);
    else added += Buffer.byteLength(value);
  }
  const body = fillBody(
    { body: content.body, gaps: head.gaps },
    Array.from(byIndex, (value) => value ?? ''),
  );
  const sources = head.sources.filter(({ from }) => from !== 'personal');
  const filled = withLines(head, (line) => fillLine(line, byIndex));
  return { head: { ...filled, gaps, sources }, body, encoded: {} };
}
