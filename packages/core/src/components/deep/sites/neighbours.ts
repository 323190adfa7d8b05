// Each marker costs React as much as an element, so stored neighbours inside a host share one.
import { detach } from '../../../util/strings';
import { takesNoTransition } from '../../internals/host-rules';
import type { MarkupShape, Part, Shape, TagPlace } from '../../plan/plan';
import { holds } from '../../plan/steps';
import { joinTexts } from './style-tags';

/** Stands in a list for something that is not stored. */
export const LIVE = Symbol('live');

type Item = Shape | typeof LIVE;

function isPlainMarkup(item: Item | undefined): item is MarkupShape {
  if (typeof item !== 'object' || item === null || Array.isArray(item)) return false;
  return item.kind === 'markup' && item.inner === null && !takesNoTransition(item.parts[0]);
}

function isTagPlace(item: Item | undefined): item is TagPlace {
  return typeof item === 'object' && item !== null && 'write' in item;
}

function joinParts(parts: Part[]): Part[] {
  return joinTexts(parts).map((part) => (typeof part === 'string' ? detach(part) : part));
}

/** The markup with which an item ends, if more can be added to it. */
function tailOf(item: Item | undefined): MarkupShape | undefined {
  if (isPlainMarkup(item)) return item;
  const isEffects = typeof item === 'object' && item !== null && 'effects' in item;
  return isEffects ? tailOf(item.child) : undefined;
}

/** What is joined to a neighbour leaves `null`, for the length of an array goes into ids. */
export function joinNeighbours<T extends Item>(items: readonly T[]): (T | Shape)[] {
  const joined = items.map((item) => (item === LIVE ? item : joinInside(item as Shape)));
  const grown = new Set<MarkupShape>();
  let previous = -1;
  joined.forEach((item, at) => {
    if (item === null) return;
    const before = joined[previous];
    const tail = tailOf(before);
    if (isPlainMarkup(item) && tail) {
      grown.add(tail);
      for (const part of item.parts) tail.parts.push(part);
      joined[at] = null;
      return;
    }
    if (isPlainMarkup(item) && isTagPlace(before)) {
      item.parts = [before, ...item.parts];
      joined[previous] = null;
    }
    previous = at;
  });
  // Once for each, since joining copies all the text so far.
  for (const shape of grown) shape.parts = joinParts(shape.parts);
  return joined;
}

export function joinInside(shape: Shape): Shape {
  if (shape === null) return null;
  if (!Array.isArray(shape)) {
    return shape.kind === 'effects' ? { ...shape, child: joinInside(shape.child) } : shape;
  }
  const items = joinNeighbours(shape);
  if (holds(items, 'ids') || holds(items, 'live-child')) return items;
  const present = items.filter((item) => item !== null);
  return present.length > 1 ? present : (present[0] ?? null);
}
