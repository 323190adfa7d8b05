// Whether one element of a recording can be skipped on a hit.
import type { Engine } from '../../../cache/engine';
import type { HoleNote } from '../../../telemetry/meter';
import type { HoleCause } from '../../../telemetry/reasons';
import * as costs from '../../cost';
import { isElement, withoutMemo, type Element } from '../../internals/react';
import { matches } from '../pattern/match';
import { elementsIn } from '../pattern/paths';
import { serialOf } from '../../internals/serials';
import { SUBTREE, type Pattern } from '../pattern/pattern';
import type { Plan } from '../../plan/plan';
import { stepsOf } from '../../plan/steps';
import { storedFrames, type Frame } from '../../record/frame';
import type { Recording } from '../../record/recording';
import type { IdTrials } from './id-trial';
import type { Liveness } from './liveness';
import { subtreeOf, type Subtree } from './subtree';

/** Below this, an element that is not worth matching is too small to mention. */
const NOTABLE_MATCHING_COST = 100;

/** What the variants that come of one recording have in common. */
export interface Planning {
  engine: Engine;
  request: number;
  recording: Recording;
  liveness: Liveness;
  trials: IdTrials;
  /** The props of elements that are known to differ from one request to the next. */
  varying: Set<object>;
  /** The texts in those that differ, which may be handed further down. */
  varyingTexts: Set<unknown>;
}

export interface Skip {
  subtree: Subtree;
  pattern: Pattern;
  gain: number;
}

export function costOf(frames: readonly Frame[]): number {
  let cost = 0;
  for (const { kind, weight, reads = [] } of frames) {
    if (kind === 'component') cost += costs.COMPONENT_COST + costs.CONTEXT_READ_COST * reads.length;
    else if (kind === 'host') cost += weight;
  }
  return cost;
}

/** What a hit has to do besides matching and a subtree's first marker. */
export function overheadOf(plan: Plan): number {
  let cost = 0;
  for (const step of stepsOf(plan)) {
    const isOwnComponent =
      step.kind === 'tag' || step.kind === 'ids' || ('isLate' in step && step.isLate);
    if (isOwnComponent) cost += costs.OWN_COMPONENT_COST;
    if (step.kind === 'open' || step.kind === 'live-child') cost += costs.COPY_COST;
  }
  return cost;
}

function holdsVarying(node: unknown, varying: ReadonlySet<object>): boolean {
  if (varying.size === 0) return false;
  for (const [element] of elementsIn(node)) if (varying.has(element.props)) return true;
  return false;
}

/** Any other function could be called for a result, which its identity would not tell. */
function areAllRendered(functions: readonly number[], top: Frame): boolean {
  if (functions.length === 0) return true;
  const components = storedFrames(top).filter((frame) => frame.kind === 'component');
  const types = components.map((frame) => withoutMemo(frame.node as Element).type as object);
  const rendered = new Set(types.map(serialOf));
  return functions.every((serial) => rendered.has(serial));
}

/** The pattern of an element, or why it has none. */
function patternOf(top: Frame, { varying, varyingTexts }: Planning): Pattern | HoleNote {
  const { copy, node } = top;
  const refuse = (cause: HoleCause): HoleNote => ({ cause, where: top.where });
  const hasVaryingText =
    varyingTexts.size > 0 && copy?.pattern.some((each) => varyingTexts.has(each));
  if (hasVaryingText || holdsVarying(node, varying)) return refuse('varies');
  if (copy?.fault) return refuse(copy.fault);
  if (!copy || !areAllRendered(copy.functions, top)) return refuse('props');
  const pattern = [SUBTREE, ...copy.pattern];
  return matches(pattern, node) ? pattern : refuse('writes-prop');
}

/** All from `top` down but its live children, if nothing in that must run. */
export function skippableSubtree(
  top: Frame,
  planning: Planning,
  allowsLiveChildren: boolean,
): Subtree | undefined {
  const { recording, liveness, trials } = planning;
  const isLive = (frame: Frame): boolean =>
    frame.isOpen || liveness.whyLive(frame, top) !== undefined;
  for (;;) {
    const subtree = subtreeOf(top, recording, isLive, allowsLiveChildren);
    // A caller that fails becomes a reader, and may then be a live child.
    if (!subtree || trials.allPass(subtree)) return subtree;
  }
}

/** How to skip `top`. Otherwise why not, if that lies with the element and not with what it holds. */
export function skipOf(top: Frame, planning: Planning): Skip | HoleNote | undefined {
  if (!isElement(top.node)) return undefined;
  const own = planning.liveness.whyLive(top, top);
  if (own) return own;
  const pattern = patternOf(top, planning);
  if ('cause' in pattern) return pattern;
  const subtree = skippableSubtree(top, planning, top.kind === 'component');
  if (!subtree) return top.reader;

  const shells = subtree.frames.filter(
    (frame) => frame.kind === 'host' && subtree.shells.has(frame),
  );
  const matching = top.copy?.cost ?? 0;
  const gain = costOf(subtree.frames) - costs.MARKER_COST - shells.length - matching;
  if (gain > 0) return { subtree, pattern, gain };
  return matching > NOTABLE_MATCHING_COST ? { cause: 'large-props', where: top.where } : undefined;
}
