import type { ReactNode } from 'react';
import type { Props } from '../cache/component-options';
import { MAX_KEY_LENGTH } from '../keys/key-of';
import { currentScope } from '../request/scope';
import type { Reason } from '../telemetry/reasons';
import type { PendingRecording } from './commit/pending';
import { Hit, type HitContext } from './hit';
import { plainElement, type Definition } from './internals/definition';
import { overflowEarly } from './internals/stack';
import { stayLive, watchers } from './internals/watch';
import { declareOwnTags } from './key/app-functions';
import { Candidate } from './key/candidate';
import { ComponentRegistry, type ComponentState } from './key/component-state';
import { keyProps, keyPropsWith } from './key/instance';
import { KeyMemos } from './key/key-memos';
import { Lookup } from './key/lookup';
import { Recorder } from './recorder';
import type { RenderOptions, RenderParts } from './render-options';

let renders = 0;

/** For a cached component where none is cached. The page that holds it still takes its tags. */
export function renderUncached(definition: Definition, props: Props, ref: unknown): ReactNode {
  const scope = currentScope();
  if (scope?.engine && scope.dependencies) {
    const state = ComponentRegistry.of(scope.engine).stateOf(definition);
    declareOwnTags(state, props, scope.context, scope.dependencies);
  }
  return plainElement(definition.component, props, ref);
}

/** Decides for each cached component of one render whether it is looked up, and under which key. */
export class Decider implements HitContext {
  readonly serial = (renders += 1);
  readonly lookup: Lookup;
  private lastState: ComponentState | undefined;
  // Made on first use: a render that has only hits under a `key` needs neither.
  private ownRecorder: Recorder | undefined;
  private ownMemos: KeyMemos | undefined;

  constructor(
    readonly renderer: RenderParts,
    readonly options: RenderOptions,
  ) {
    this.lookup = new Lookup(renderer.registry.contextKeys, renderer.mode);
  }

  get recorder(): Recorder {
    return (this.ownRecorder ??= new Recorder(this.renderer));
  }

  get memos(): KeyMemos {
    return (this.ownMemos ??= new KeyMemos());
  }

  /** Gives each recording once. */
  takeRecordings(): PendingRecording[] | undefined {
    const pending = this.ownRecorder?.pending;
    return pending?.length ? pending.splice(0) : undefined;
  }

  decide(definition: Definition, props: Props, ref: unknown): ReactNode {
    const { bypass: bypass, context, dependencies } = this.options;
    const state = this.stateOf(definition);
    if (state.nestsDeeply) overflowEarly();
    const isInner = watchers.length > 0;
    const dependents = isInner ? currentScope()?.dependencies : dependencies;
    const candidate = new Candidate(state, props, ref, dependents, this.serial);

    // First, so that what holds the component can be purged whatever becomes of it.
    const undeclared = dependents && candidate.declare(context);
    if (undeclared) return candidate.bypass(undeclared);
    if (bypass) return candidate.bypass({ code: bypass });
    const { stopReason } = state;
    if (stopReason) return candidate.bypass(stopReason);
    // An outer recording must learn what the key says, so an inner component is never paused.
    if (!isInner && !state.admission.backOff.allows()) return candidate.bypass(state.pauseReason);

    const keyed = state.options.key
      ? keyPropsWith(candidate, context, undefined)
      : keyProps(candidate, context, this.memos);
    if ('code' in keyed) return this.bypassUnkeyed(candidate, keyed);
    if (isInner && this.isTracedThrough(state)) return plainElement(state.component, props, ref);
    return new Hit(this, candidate, keyed, this.lookup.find(candidate, keyed)).start();
  }

  /** A list asks for the same one many times in a row. */
  private stateOf(definition: Definition): ComponentState {
    if (this.lastState?.definition === definition) return this.lastState;
    return (this.lastState = this.renderer.registry.stateOf(definition));
  }

  /** An outer recording under `deep` takes it in, unless it has asked for parts of it to be live. */
  private isTracedThrough({ options, slots }: ComponentState): boolean {
    const outer = watchers.at(-1);
    if (!outer?.isDeep || outer.renderer !== this.renderer) return false;
    if (options.deep !== false && slots.length === 0) return true;
    stayLive('nested');
    return false;
  }

  private bypassUnkeyed(candidate: Candidate, reason: Reason): ReactNode {
    if (reason.code === 'key-too-large') {
      // Finding that out takes time too.
      candidate.state.admission.noteUse(0, MAX_KEY_LENGTH);
      candidate.state.pauseReason = reason;
    }
    return candidate.bypass(reason);
  }
}
