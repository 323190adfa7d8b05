// An element that is to be skipped, with all beneath it but its live children.
import type { Props } from '../../../cache/component-options';
import { isObject } from '../../../util/guards';
import { keyOfData } from '../../internals/view';
import { isElement, type Element } from '../../internals/react';
import { isDigest } from '../../key/context-keys';
import { elementsIn, type NodePath } from '../pattern/paths';
import type { ContextRead, Frame } from '../../record/frame';
import type { Recording } from '../../record/recording';
import { isFromOutside } from './liveness';

export interface Subtree {
  top: Frame;
  /** In the order in which they rendered. */
  frames: Frame[];
  /** Elements from its props that hold a live part and come out as they went in, with their paths. */
  liveChildren: Map<Frame, NodePath>;
  /** The frames above those. */
  shells: Set<Frame>;
}

/** Whether a live part could change the value in place, unnoticed by a key that was taken earlier. */
export function isMutable({ driver, value, key }: ContextRead): boolean {
  return !driver && isObject(value) && !isDigest(key);
}

/** What React writes of a host element besides its children. */
export function attributesOf({ props }: Element): Props {
  const isWritten = ([name, value]: [string, unknown]): boolean =>
    name !== 'children' && name !== 'ref' && typeof value !== 'function';
  return Object.fromEntries(Object.entries(props).filter(isWritten));
}

/** Whether a hit can build it around a live child without running anything. */
function canBeShell(frame: Frame): boolean {
  if (frame.provided) return false;
  if (frame.kind !== 'host') return true;
  const element = frame.node as Element;
  return element.type !== 'select' && keyOfData(attributesOf(element)) !== undefined;
}

/** A hit checks everything before the first live child runs, and that live child could change these. */
function dependsOnOrder({ reads = [], accesses = [] }: Frame, top: Frame): boolean {
  const needs = accesses.filter((access) => 'need' in access && access.found === null);
  const fragile = [...reads.filter(isMutable), ...needs.map(({ read }) => read)];
  return fragile.some((read) => isFromOutside(read, top));
}

/** The elements in `top`'s props, by their own props. One that is there twice has no one path. */
function pathsIn(top: Frame, { spies }: Recording): Map<Props, [Element, NodePath] | undefined> {
  const paths = new Map<Props, [Element, NodePath] | undefined>();
  for (const [found, path] of elementsIn(top.node)) {
    const element = (spies.slots.get(found) ?? found) as Element;
    if (path.length > 0)
      paths.set(element.props, paths.has(element.props) ? undefined : [element, path]);
  }
  return paths;
}

/** `undefined` if something beneath `top` must run, and is in no live child. */
export function subtreeOf(
  top: Frame,
  recording: Recording,
  isLive: (frame: Frame) => boolean,
  allowsLiveChildren: boolean,
): Subtree | undefined {
  const holdingLive = new Set<Frame>();
  function findLive(frame: Frame): boolean {
    const holdsLive = frame.children.map(findLive).includes(true) || isLive(frame);
    if (holdsLive) holdingLive.add(frame);
    return holdsLive;
  }
  if (findLive(top) && !allowsLiveChildren) return undefined;

  const subtree: Subtree = { top, frames: [], liveChildren: new Map(), shells: new Set() };
  const paths = holdingLive.size > 0 ? pathsIn(top, recording) : undefined;
  function pathOfLiveChild({ node }: Frame): NodePath | undefined {
    if (!isElement(node)) return undefined;
    const [given, path] = paths?.get(node.props) ?? [];
    return given?.type === node.type ? path : undefined;
  }
  function add(frame: Frame): boolean {
    if (holdingLive.has(frame)) {
      const path = pathOfLiveChild(frame);
      if (path) {
        subtree.liveChildren.set(frame, path);
        return true;
      }
      if (isLive(frame) || !canBeShell(frame)) return false;
      subtree.shells.add(frame);
    }
    subtree.frames.push(frame);
    return (
      !(subtree.liveChildren.size > 0 && dependsOnOrder(frame, top)) && frame.children.every(add)
    );
  }
  return add(top) ? subtree : undefined;
}

/** The part of a subtree from `top` down. */
export function partOf({ liveChildren, shells }: Subtree, top: Frame): Subtree {
  const frames: Frame[] = [];
  function add(frame: Frame): void {
    if (liveChildren.has(frame)) return;
    frames.push(frame);
    frame.children.forEach(add);
  }
  add(top);
  return { top, frames, liveChildren, shells };
}
