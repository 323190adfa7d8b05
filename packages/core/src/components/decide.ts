import type { ReactNode } from 'react';
import type { Props } from '../cache/component-options';
import { MAX_KEY_LENGTH } from '../keys/key-of';
import { currentScope } from '../request/scope';
import type { Reason } from '../telemetry/reasons';
import { Hit } from './hit';
import { plainElement, type Definition } from './internals/definition';
import { overflowEarly } from './internals/stack';
import { stayLive, watchers } from './internals/watch';
import { declareOwnTags } from './key/app-functions';
import { Candidate } from './key/candidate';
import { ComponentRegistry, type ComponentState } from './key/component-state';
import { keyProps, keyPropsWith } from './key/instance';
import type { RenderParts } from './render-options';

/** For a cached component where none is cached. The page that holds it still takes its tags. */
export function renderUncached(definition: Definition, props: Props, ref: unknown): ReactNode {
  const scope = currentScope();
  if (scope?.engine && scope.dependencies) {
    const state = ComponentRegistry.of(scope.engine).stateOf(definition);
    declareOwnTags(state, props, scope.context, scope.dependencies);
  }
  return plainElement(definition.component, props, ref);
}

/** An outer recording under `deep` takes it in, unless it has asked for parts of it to be live. */
function isTracedThrough(render: RenderParts, { options, slots }: ComponentState): boolean {
  const outer = watchers.at(-1);
  if (!outer?.isDeep || outer.renderer !== render) return false;
  if (options.deep !== false && slots.length === 0) return true;
  stayLive('nested');
  return false;
}

function bypassUnkeyed(candidate: Candidate, reason: Reason): ReactNode {
  if (reason.code === 'key-too-large') {
    // Finding that out takes time too.
    candidate.state.admission.noteUse(0, MAX_KEY_LENGTH);
    candidate.state.pauseReason = reason;
  }
  return candidate.bypass(reason);
}

/** Decides whether one use of a cached component is looked up, and under which key. */
export function decide(
  render: RenderParts,
  state: ComponentState,
  props: Props,
  ref: unknown,
): ReactNode {
  const { bypass, context, dependencies } = render.options;
  if (state.nestsDeeply) overflowEarly();
  const isInner = watchers.length > 0;
  const dependents = isInner ? currentScope()?.dependencies : dependencies;
  const candidate = new Candidate(state, props, ref, dependents, render.serial);

  if (isInner) state.registry.hasNesting = true;
  // One with holes is a hole itself, which the hit around it would have rendered.
  const isSkipped = isInner && !state.hasHoles && watchers.some((outer) => outer.standsForHit);
  if (isSkipped || bypass === 'dry-run') candidate.leaveUncounted();

  // First, so that what holds the component can be purged whatever becomes of it.
  const undeclared = dependents && candidate.declare(context);
  if (undeclared) return candidate.bypass(undeclared);
  if (bypass) return candidate.bypass({ code: bypass });
  const { stopReason } = state;
  if (stopReason) return candidate.bypass(stopReason);
  // An outer recording must learn what the key says, so an inner component is never paused.
  if (!isInner && !state.admission.backOff.allows()) return candidate.bypass(state.pauseReason);

  // A hit under a `key` is measurably quicker if it does not go through `keyProps`.
  const keyed = state.options.key
    ? keyPropsWith(candidate, context, undefined)
    : keyProps(candidate, context, render.memos);
  if ('code' in keyed) return bypassUnkeyed(candidate, keyed);
  if (isInner && isTracedThrough(render, state)) return plainElement(state.component, props, ref);
  return new Hit(render, candidate, keyed, render.lookup.find(candidate, keyed)).start();
}
