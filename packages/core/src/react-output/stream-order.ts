// React streams each Suspense boundary when its data is ready, so a render on cold data sends the
// same parts in another order, and numbers the inner ones otherwise. Each part names its place, and
// neither order nor number changes anything.

/** A script. It may end in the call that moves a part to its boundary, or a late piece into a part. */
const SCRIPT = /<script[^<>]*>.*?(?:<\/script>|$)/gs;
const MOVE = /\$R(?:C\("([^"]*)","([^"]*)"|S\("([^"]*)","([^"]*)")\)<\/script>$/;
/** Begins a part: a hidden element, which for a part of a table holds the one with the id. */
const SEGMENT = /<(?:div|table|svg|math) (?:aria-)?hidden[^<>]*?(?:><\w+)? id="([^"]*S:[\da-f]+)">/;
/** Tags for the head that came too late for it. React sends them between whichever parts it is at. */
const LATE_HEAD_TAGS = /(?:<title[^<>]*>[^<>]*<\/title>|<(?:meta|link) [^<>]*\/>)+/g;
/** Marks a part's place. */
const BOUNDARY = /<template id="([^"]*)">/g;

/** Moves each part behind the mark of its place, and so does without their ids. */
function withPartsInPlace(markup: string, parts: Map<string, string>): string {
  return markup.replace(BOUNDARY, (mark: string, id: string): string => {
    const part = parts.get(id);
    if (part === undefined) return mark;
    parts.delete(id);
    const whole = withPartsInPlace(part, parts);
    return `\0part ${whole.length}:${whole}`;
  });
}

/** A quick test on bytes. With one part there is only one order. */
export function hasSeveralParts(body: Buffer): boolean {
  const first = body.indexOf('$RC("');
  return first >= 0 && body.includes('$RC("', first + 1);
}

/** All of `markup`, with its parts sorted. It is for comparing, and is no document. */
export function withSortedParts(markup: string): string {
  const startsPart = new RegExp(SEGMENT, 'y');
  let late = '';
  const rest = markup.replace(LATE_HEAD_TAGS, (tags: string, at: number): string => {
    startsPart.lastIndex = at + tags.length;
    if (!markup.endsWith('</script>', at) && !startsPart.test(markup)) return tags;
    late += tags;
    return '';
  });
  return late ? `${sortParts(rest)}\0${late}` : sortParts(rest);
}

interface Moves {
  /** The markup without the scripts that move parts. */
  rest: string;
  /** The id of each part, by that of its place. */
  partIds: Map<string, string>;
  /** What those scripts hold beside their call. The first of each kind defines its function. */
  scriptStarts: string[];
  /** All that follows the last of them. */
  end: string;
}

function takeMoves(streamed: string): Moves | undefined {
  const moves: Moves = { rest: '', partIds: new Map(), scriptStarts: [], end: '' };
  let start = 0;
  for (const { 0: script, index } of streamed.matchAll(SCRIPT)) {
    const call = MOVE.exec(script);
    if (!call) continue;
    const [place = '', part = ''] = call[1] === undefined ? [call[4], call[3]] : [call[1], call[2]];
    if (moves.partIds.has(place)) return undefined;
    moves.partIds.set(place, part);
    moves.scriptStarts.push(script.slice(0, call.index));
    moves.rest += streamed.slice(start, index);
    start = index + script.length;
  }
  return { ...moves, end: streamed.slice(start) };
}

/** Each part by its own id, which it no longer holds. */
function splitParts(markup: string): Map<string, string> | undefined {
  const starts = [...markup.matchAll(new RegExp(SEGMENT, 'g'))];
  const parts = starts.map(({ 1: id = '', index }, at): [string, string] => [
    id,
    markup.slice(index, starts[at + 1]?.index).replace(` id="${id}">`, '\0>'),
  ]);
  const byId = new Map(parts);
  return byId.size === parts.length ? byId : undefined;
}

function sortParts(markup: string): string {
  const shellEnd = markup.search(SEGMENT);
  const moves = shellEnd < 0 ? undefined : takeMoves(markup.slice(shellEnd));
  const byId = moves && splitParts(moves.rest);
  if (!moves || !byId) return markup;
  const parts = new Map<string, string>();
  for (const [place, id] of moves.partIds) {
    const part = byId.get(id);
    if (part === undefined) return markup;
    byId.delete(id);
    parts.set(place, part);
  }
  const shell = withPartsInPlace(markup.slice(0, shellEnd), parts);
  const unplaced = [...parts, ...byId].map((entry) => entry.join('\0')).sort();
  return [shell, ...unplaced, ...moves.scriptStarts.sort(), moves.end].join('\0');
}
