// Emotion writes a `<style>` before the first use of each class in a page. So a recording has the
// tags that its own request needed: they are cut out, and each writer leaves a place for a hit's.
import type { TagPlace } from '../../plan/plan';
import { storedFrames, type Frame } from '../../record/frame';
import type { TagPlaces } from '../../record/planner';

function writesTag(frame: Frame): boolean {
  return frame.accesses?.some((access) => 'write' in access && access.write.hasTag) ?? false;
}

/** The hosts, texts, holes and writers that lie directly inside `frame` in the markup. */
function leavesOf(frame: Frame, isWriter: (frame: Frame) => boolean, found: Frame[] = []): Frame[] {
  for (const child of frame.children) {
    const isLeaf = child.kind === 'host' || child.kind === 'text' || child.hole || isWriter(child);
    if (isLeaf) found.push(child);
    else leavesOf(child, isWriter, found);
  }
  return found;
}

/** React's separator between two texts would depend on whether a tag comes between them. */
export function refuseTagsBeforeText(frames: readonly Frame[]): void {
  if (!frames.some(writesTag)) return;
  for (const host of frames.filter((frame) => frame.kind === 'host')) {
    let isBeforeText = false;
    for (const leaf of leavesOf(host, writesTag).reverse()) {
      if (!writesTag(leaf)) isBeforeText = leaf.kind === 'text';
      else if (isBeforeText) leaf.becomeReader('style-sheet');
    }
  }
}

/** A host's markup with places where its writers are. `undefined` if a piece was not captured. */
export function withTagPlaces(host: Frame, places: TagPlaces): (string | TagPlace)[] | undefined {
  const markup = host.captured();
  if (markup === undefined) return undefined;
  if (places.size === 0 || !storedFrames(host).some((frame) => places.has(frame))) return [markup];

  const pieces: (string | TagPlace)[] = [];
  let waiting: TagPlace[] = [];
  let from = 0;
  for (const leaf of leavesOf(host, (frame) => places.has(frame))) {
    const place = places.get(leaf);
    if (place) waiting.push(place);
    const written = place === undefined ? leaf : leaf.children[0];
    if (written?.kind !== 'host') continue;
    const inner = withTagPlaces(written, places);
    // Text and attributes are escaped, so the next match is the element itself.
    const at = markup.indexOf(written.markup ?? '', Math.max(from, 1));
    if (!inner || at < 0) return undefined;
    pieces.push(markup.slice(from, at), ...waiting, ...(written === leaf ? inner : []));
    waiting = [];
    from = at + (written.markup?.length ?? 0);
  }
  const end = markup.lastIndexOf('<');
  pieces.push(markup.slice(from, end), ...waiting, markup.slice(end));
  return joinTexts(pieces);
}

export function joinTexts<T>(pieces: readonly (string | T)[]): (string | T)[] {
  const joined: (string | T)[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (typeof piece === 'string' && typeof last === 'string')
      joined[joined.length - 1] = last + piece;
    else joined.push(piece);
  }
  return joined;
}
