// React streams each Suspense boundary when its data is ready, so a render on cold data sends the
// same parts in another order, and numbers the inner ones otherwise. Each part names its place, and
// neither order nor number changes anything.

/** Ends a part: the call that moves it to its boundary. */
const COMPLETION = /\$RC\("([^"]*)","([^"]*)"\)<\/script>/g;
/** Begins one: a hidden element, which for a part of a table holds the one with the id. */
const SEGMENT = /<(?:div|table|svg|math) (?:aria-)?hidden[^<>]*?(?:><\w+)? id="[^"]*S:[\da-f]+">/;
/** Tags for the head that came too late for it. React sends them before whichever part is next. */
const LATE_HEAD_TAGS = /(?:<title[^<>]*>[^<>]*<\/title>|<(?:meta|link) [^<>]*\/>)+/g;
/** Marks a part's place. */
const BOUNDARY = /<!--\$\?--><template id="([^"]*)">/g;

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
    if (!startsPart.test(markup)) return tags;
    late += tags;
    return '';
  });
  return late ? `${sortParts(rest)}\0${late}` : sortParts(rest);
}

function sortParts(markup: string): string {
  const shellEnd = markup.search(SEGMENT);
  if (shellEnd < 0) return markup;
  const streamed = markup.slice(shellEnd);
  const parts = new Map<string, string>();
  // These keep their order: the first script defines `$RC`, whichever part it follows.
  const scriptStarts: string[] = [];
  let start = 0;
  for (const { 0: call, 1: boundary = '', 2: segment, index } of streamed.matchAll(COMPLETION)) {
    const piece = streamed.slice(start, index);
    const scriptAt = piece.lastIndexOf('<script');
    const part = piece.slice(0, scriptAt);
    const segmentId = ` id="${segment}">`;
    if (scriptAt < 0 || parts.has(boundary) || !part.includes(segmentId)) return markup;
    parts.set(boundary, part.replace(segmentId, '\0>'));
    scriptStarts.push(piece.slice(scriptAt));
    start = index + call.length;
  }
  const shell = withPartsInPlace(markup.slice(0, shellEnd), parts);
  const unplaced = [...parts].map((entry) => entry.join('\0')).sort();
  return [shell, ...unplaced, ...scriptStarts, streamed.slice(start)].join('\0');
}
