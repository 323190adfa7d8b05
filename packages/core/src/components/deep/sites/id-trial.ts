// An id may be unused, as many of MUI's are, or be hashed into something else. Only a render with
// other ids tells the two apart.
import { randomBytes, randomInt } from 'node:crypto';
import { Fragment, type ReactNode } from 'react';
import { renderToStaticMarkup, renderToString } from 'react-dom/server';
import type { RequestContext } from '../../../keys/context';
import { makeElement, type Element } from '../../internals/react';
import { provideRenderer } from '../../internals/renderer-context';
import type { ComponentRegistry } from '../../key/component-state';
import { compare } from '../../plan/compare';
import type { Plan } from '../../plan/plan';
import { holesOf, storedFrames, type Frame } from '../../record/frame';
import { Recording } from '../../record/recording';
import { Tracer } from '../../record/tracer';
import { Markers } from '../../splice/markers';
import { Splicer } from '../../splice/splicer';
import { passThrough } from '../../template/pass-through';
import { EffectList } from './effects';
import { partOf, type Subtree } from './subtree';
import { shapeOf } from './subtree-shape';

/** For a component that is met for the first time. After that, one for each use. */
const FIRST_TRIALS = 16;
const MAX_SIBLINGS = 40;

export interface TrialSource {
  recording: Recording;
  registry: ComponentRegistry;
  context?: RequestContext;
  isStatic?: boolean;
}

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

/** Under the contexts that `frame` had, at a place of its own in the tree. */
function atRandomPlace(node: ReactNode, frame: Frame, real: Recording): ReactNode {
  let tree: ReactNode = [...new Array<null>(randomInt(MAX_SIBLINGS)).fill(null), node];
  for (let each = frame.providers; each; each = each.outer) {
    tree = makeElement(each.context.Provider, { value: each.value, children: tree });
  }
  for (const { context, value } of real.reads.values()) {
    tree = makeElement(context.Provider, { value, children: tree });
  }
  return tree;
}

/** Renders the subtree on its own, with other ids. `undefined` if something in it has become live. */
function renderAgain(
  { top, liveChildren, shells }: Subtree,
  source: TrialSource,
): Subtree | undefined {
  const { recording: real, registry, context, isStatic } = source;
  const renderer = passThrough(registry, context);
  const markers = new Markers();
  const { contextKeys } = registry;
  const trial = { guide: top, liveChildren };
  const options = { renderer, markers, contextKeys, marksAll: true, isDeep: true, trial };
  const recording = new Recording(options);
  const { root } = recording;

  const traced = makeElement(Fragment, {
    children: new Tracer(recording).start(top.node as Element),
  });
  const tree = provideRenderer(renderer, atRandomPlace(traced, top, real));
  const identifierPrefix = `t${randomBytes(randomInt(1, 5)).toString('hex')}`;
  const render = isStatic ? renderToStaticMarkup : renderToString;
  new Splicer(markers).push(render(tree, { identifierPrefix }), true);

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

function passes(subtree: Subtree, source: TrialSource): boolean {
  const { probation } = source.registry;
  const callers = subtree.frames.filter((frame) => frame.ids);
  const counts = callers.map((frame) =>
    probation.proofCountOf((frame.node as Element).type as object),
  );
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

  constructor(private readonly source: TrialSource) {}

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
