// React streams each Suspense boundary when its data is ready, so a render on cold data sends the
// same parts in another order. Each part names its place, and the order changes nothing.

/** Ends a part: the call that moves it to its boundary. */
const COMPLETION = /\$RC\("[^"]*","[^"]*"\)<\/script>/g;
/** Begins one: a hidden element, which for a part of a table holds the one with the id. */
const SEGMENT = /<(?:div|table|svg|math) (?:aria-)?hidden[^<>]*?(?:><\w+)? id="[^"]*S:[\da-f]+">/;

/** A quick test on bytes. With one part there is only one order. */
export function hasSeveralParts(body: Buffer): boolean {
  const first = body.indexOf('$RC("');
  return first >= 0 && body.includes('$RC("', first + 1);
}

/** All of `markup`, with its parts sorted. It is for comparing, and is no document. */
export function withSortedParts(markup: string): string {
  const shellEnd = markup.search(SEGMENT);
  if (shellEnd < 0) return markup;
  const streamed = markup.slice(shellEnd);
  const parts: string[] = [];
  // These keep their order: the first script defines `$RC`, whichever part it follows.
  const scriptStarts: string[] = [];
  let start = 0;
  for (const { 0: call, index } of streamed.matchAll(COMPLETION)) {
    const piece = streamed.slice(start, index);
    const scriptAt = piece.lastIndexOf('<script');
    if (scriptAt < 0) return markup;
    parts.push(piece.slice(0, scriptAt) + call);
    scriptStarts.push(piece.slice(scriptAt));
    start = index + call.length;
  }
  const shell = markup.slice(0, shellEnd);
  return [shell, ...parts.sort(), ...scriptStarts, streamed.slice(start)].join('\0');
}
