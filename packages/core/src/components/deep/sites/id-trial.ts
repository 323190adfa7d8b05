// An id may be unused, as many of MUI's are, or be hashed into something else. Only a render with
// other ids tells the two apart.
import { randomBytes, randomInt } from 'node:crypto';
import { Fragment, type ReactNode } from 'react';
import { makeElement, type Element } from '../../internals/react';
import { compare } from '../../plan/compare';
import type { Plan } from '../../plan/plan';
import { renderAside, type Finished } from '../../record/aside';
import { holesOf, storedFrames, type Frame } from '../../record/frame';
import { proofCountOf } from './probation';
import { EffectList } from './effects';
import { partOf, type Subtree } from './subtree';
import { shapeOf } from './subtree-shape';

/** For a component that is met for the first time. After that, one for each use. */
const FIRST_TRIALS = 16;
const MAX_SIBLINGS = 40;

/** Its markup and effects, with the ids numbered and the live children empty. */
function planToCompare(subtree: Subtree): Plan {
  const effects = new EffectList();
  const shape = shapeOf(subtree, {
    effects,
    ids: 0,
    useOf: (read) => read,
    planLiveChild: () => null,
  });
  return { kind: 'stored', shape };
}

/** Under the providers that `frame` had, at a place of its own in the tree. */
function atRandomPlace(children: ReactNode, frame: Frame): ReactNode {
  const siblings = new Array<null>(randomInt(MAX_SIBLINGS)).fill(null);
  let tree: ReactNode = [...siblings, makeElement(Fragment, { children })];
  for (let each = frame.providers; each; each = each.outer) {
    tree = makeElement(each.context.Provider, { value: each.value, children: tree });
  }
  return tree;
}

/** Renders the subtree on its own, with other ids. `undefined` if something in it has become live. */
function renderAgain(
  { top, liveChildren, shells }: Subtree,
  source: Finished,
): Subtree | undefined {
  const { root } = renderAside(source, top.node as Element, {
    mode: 'deep',
    trial: { guide: top, liveChildren },
    surround: (traced) => atRandomPlace(traced, top),
    identifierPrefix: `t${randomBytes(randomInt(1, 5)).toString('hex')}`,
  });
  const frames = storedFrames(root);
  if (holesOf(root).length > 0 || frames.some((frame) => frame.reader)) return undefined;
  const again: Subtree = { top: root, frames, liveChildren: new Map(), shells: new Set() };
  for (const frame of frames) {
    const path = frame.guide && liveChildren.get(frame.guide);
    if (path) again.liveChildren.set(frame, path);
    if (frame.guide && shells.has(frame.guide)) again.shells.add(frame);
  }
  return again;
}

function passes(subtree: Subtree, source: Finished): boolean {
  const callers = subtree.frames.filter((frame) => frame.ids);
  const counts = callers.map((frame) => proofCountOf(source.state.registry.engine, frame));
  const trials = counts.every((count) => count.hasPassedIdTrials) ? 1 : FIRST_TRIALS;
  const real = planToCompare(subtree);
  try {
    for (let trial = 0; trial < trials; trial++) {
      const again = renderAgain(subtree, source);
      if (!again || compare(real, [], planToCompare(again)).kind !== 'same') return false;
    }
  } catch {
    return false;
  }
  for (const count of counts) count.hasPassedIdTrials = true;
  return true;
}

/** Ids flow only downwards, so each outermost caller of `useId` is tried on its own. */
export class IdTrials {
  private readonly passed = new Set<Frame>();

  constructor(private readonly source: Finished) {}

  /** Makes a reader of each caller whose output depends on its ids. Says whether there was none. */
  allPass(subtree: Subtree, frame = subtree.top): boolean {
    if (subtree.liveChildren.has(frame) || this.passed.has(frame)) return true;
    if (!frame.ids) {
      // Each is tried, also after one has failed.
      const results = frame.children.map((child) => this.allPass(subtree, child));
      return results.every(Boolean);
    }
    if (passes(partOf(subtree, frame), this.source)) this.passed.add(frame);
    else frame.becomeReader('id');
    return this.passed.has(frame);
  }
}
