import type { ContextUse } from '../../internals/context-driver';
import type { Element } from '../../internals/react';
import type { NodePath } from '../pattern/paths';
import { serialOf } from '../../internals/serials';
import type { Plan, Shape, TagPlace } from '../../plan/plan';
import { storedFrames, type ContextRead, type Frame } from '../../record/frame';
import { Planner } from '../../record/planner';
import type { EffectList } from './effects';
import { isFromOutside } from './liveness';
import { joinInside } from './neighbours';
import { withTagPlaces } from './style-tags';
import { attributesOf, type Subtree } from './subtree';

/** React has left out some markup, or has not come to it. */
export class IncompleteRecording extends Error {}

/** What the subtrees of one variant have in common. */
export interface ShapeContext {
  effects: EffectList;
  /** How many ids the variant has so far. */
  ids: number;
  useOf(read: ContextRead): ContextUse;
  planLiveChild(frame: Frame, path: NodePath): Plan;
}

/** What a hit renders for a subtree: its markup and effects, and the hosts around its live children. */
export function shapeOf(
  { top, frames, liveChildren, shells }: Subtree,
  context: ShapeContext,
): Shape {
  const tagPlaces = new Map<Frame, TagPlace | null>();
  const styles = { places: tagPlaces, cut: (host: Frame) => withTagPlaces(host, tagPlaces) };
  const planner = new Planner(frames, { styles, firstId: context.ids });
  context.ids += planner.ids.ids.length;

  function addWrites(frame: Frame): void {
    for (const access of frame.accesses ?? []) {
      // Emotion's own cache lies inside, and its tags are markup like any other.
      if (!('write' in access) || !isFromOutside(access.read, top)) continue;
      const { read, write } = access;
      const place = context.effects.add(context.useOf(read), write, serialOf(read.context));
      if (write.hasTag) tagPlaces.set(frame, place);
    }
  }

  function shell(frame: Frame): Shape {
    if (frame.kind === 'list') return frame.children.map(piece);
    const child = piece(frame.children[0] as Frame);
    if (frame.ids) return { kind: 'ids', ids: planner.numbersOf(frame), child };
    if (frame.kind !== 'host') return child;
    const element = frame.node as Element;
    const props = structuredClone(attributesOf(element));
    return { kind: 'host', tag: element.type as string, props, child: joinInside(child) };
  }

  function piece(frame: Frame): Shape {
    const path = liveChildren.get(frame);
    if (path) return { kind: 'live-child', path, plan: context.planLiveChild(frame, path) };
    const isShell = shells.has(frame);
    (isShell ? [frame] : storedFrames(frame)).forEach(addWrites);
    return context.effects.before(() => (isShell ? shell(frame) : planner.shape(frame, false)));
  }

  const shape = piece(top);
  if (!planner.isComplete) throw new IncompleteRecording();
  return shape;
}

/** An id that shows nowhere needs no stand-in for its caller, unless it moves others that may. */
export function forgetUnusedIds({ top, liveChildren }: Subtree): void {
  function visit(frame: Frame): boolean {
    if (liveChildren.has(frame)) return true;
    const movesIds = frame.children.map(visit).includes(true);
    if (movesIds || !frame.ids) return movesIds;
    const shows = (id: string): boolean =>
      storedFrames(frame).some((each) => each.captured()?.includes(id));
    if (!frame.ids.some(shows)) frame.ids = undefined;
    return frame.ids !== undefined;
  }
  visit(top);
}
