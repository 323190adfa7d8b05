import type { ReactNode } from 'react';
import { MAX_KEY_LENGTH } from '../keys/key-of';
import type { Props } from '../cache/component-options';
import type { Dependencies } from '../request/dependencies';
import { currentScope } from '../request/scope';
import type { Reason } from '../telemetry/reasons';
import type { PendingRecording } from './commit/outcome';
import { plainElement, type Definition } from './internals/definition';
import { suspendWithoutFallback } from './internals/fallbacks';
import type { Renderer } from './internals/renderer-context';
import { stayLive, watchers } from './internals/watch';
import { declareOwnTags } from './key/app-functions';
import { ComponentRegistry, type ComponentState } from './key/component-state';
import { findHiddenData, keyForStore, keyProps, keyPropsWith } from './key/instance';
import type { Instance, Keyed } from './key/instance';
import { KeyMemos } from './key/key-memos';
import { Lookup, type HeldEntry } from './key/lookup';
import { noteNoHit } from './key/never-hits';
import type { SharedLoader } from './sharing/shared-loader';
import type { ComponentEntry } from './plan/entry';
import { firstUnfit } from './plan/positions';
import { Recorder } from './recorder';
import type { RenderOptions } from './render-options';
import { Replay } from './replay/replay';
import type { Markers } from './splice/markers';
import { claimProof, isOnProbation } from './deep/sites/probation';
import { SiteHit, type SiteContext } from './hit';
import { overflowEarly } from './internals/stack';

interface Owner extends Renderer {
  readonly mode: string;
  readonly registry: ComponentRegistry;
  readonly markers: Markers;
  readonly loader: SharedLoader | undefined;
}

/** One cached component on its way through `decide`. */
interface Candidate extends Instance {
  /** Those of the page or the outer component that holds it, if that may be stored. */
  dependents: Dependencies | undefined;
  /** Its own. A plain hit that nothing depends on never needs them. */
  tags: readonly string[] | undefined;
}

/** After these an outer recording may keep the markup: the author did not rule out caching it. */
const OUTER_MAY_STORE = new Set([
  'unkeyable-prop',
  'key-too-large',
  'template-value',
  'unprofitable',
  'too-deep',
]);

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

/** Decides for each cached component of one render whether to replay, record or just render it. */
export class Decider implements SiteContext {
  readonly serial = (renders += 1);
  readonly request: number;
  readonly lookup: Lookup;
  private lastState: ComponentState | undefined;
  // Made on first use: a render that has only hits under a `key` needs neither.
  private ownRecorder: Recorder | undefined;
  private ownMemos: KeyMemos | undefined;

  constructor(
    readonly renderer: Owner,
    private readonly options: RenderOptions,
  ) {
    this.request = options.sequence;
    this.lookup = new Lookup(renderer.registry.contextKeys, renderer.mode);
  }

  get recorder(): Recorder {
    return (this.ownRecorder ??= new Recorder(this.renderer));
  }

  private get memos(): KeyMemos {
    return (this.ownMemos ??= new KeyMemos());
  }

  /** Gives each recording once. */
  takeRecordings(): PendingRecording[] | undefined {
    const pending = this.ownRecorder?.pending;
    return pending?.length ? pending.splice(0) : undefined;
  }

  decide(definition: Definition, props: Props, ref: unknown): ReactNode {
    const { bypassComponents: bypass, context, dependencies } = this.options;
    const state = this.stateOf(definition);
    if (state.nestsDeeply) overflowEarly();
    const isInner = watchers.length > 0;
    const dependents = isInner ? currentScope()?.dependencies : dependencies;
    const candidate: Candidate = { state, props, ref, dependents, tags: undefined };

    // First, so that what holds the component can be purged whatever becomes of it.
    const undeclared = dependents && this.declare(candidate);
    if (undeclared) return this.bypass(candidate, undeclared);
    if (bypass) return this.bypass(candidate, { code: bypass });
    const { stopReason } = state;
    if (stopReason) return this.bypass(candidate, stopReason);
    // An outer recording must learn what the key says, so an inner component is never paused.
    if (!isInner && !state.admission.shouldKey()) {
      return this.bypass(candidate, state.pauseReason);
    }

    const keyed = state.options.key
      ? keyPropsWith(candidate, context, undefined)
      : keyProps(candidate, context, this.memos);
    if ('code' in keyed) return this.bypassUnkeyed(candidate, keyed);
    if (isInner && this.isTracedThrough(state)) return plainElement(state.component, props, ref);
    const entry = this.lookup.find(candidate, keyed);
    return entry ? this.hit(candidate, keyed, entry) : this.miss(candidate, keyed);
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

  /** Works out the candidate's tags, once, or says why it cannot be cached. */
  private declare(candidate: Candidate): Reason | undefined {
    const { state, props, dependents } = candidate;
    const tags = candidate.tags ?? declareOwnTags(state, props, this.options.context, dependents);
    if ('code' in tags) return tags;
    candidate.tags = tags;
    return undefined;
  }

  private hit(candidate: Candidate, keyed: Keyed, entry: ComponentEntry): ReactNode {
    const { state } = candidate;
    const unfit = entry.blanks.length > 0 ? firstUnfit(entry.blanks, keyed.values) : -1;
    if (unfit >= 0) {
      const detail = state.options.templateProps?.[unfit];
      return this.bypass(candidate, { code: 'template-value', detail });
    }
    candidate.dependents?.add(entry.tags, entry.expiresAt);
    if (entry.weight === 0 && entry.plan?.kind !== 'site') {
      state.admission.noteIdle(keyed.cost);
      return this.bypass(candidate, { code: 'all-live' });
    }
    if (entry.unproven && isOnProbation(entry)) return this.prove(candidate, keyed, entry);
    const mustVerify = entry.isUnchecked && state.schedule.isOn;
    if (state.schedule.isDue(entry, this.serial, state.needsDeep) || mustVerify) {
      if (this.recorder.mayRecord()) return this.verify(candidate, keyed, entry);
      if (mustVerify) return this.bypass(candidate, { code: 'too-deep' });
    }
    if (entry.plan?.kind === 'site') return this.enterSites(candidate, keyed, entry);

    state.admission.noteHit(entry.savesWork ? entry.weight : 0, keyed.cost);
    entry.firstHitIn ||= this.serial;
    state.reportHit(entry, candidate.dependents);
    if (state.needsDeep) this.recorder.budget.noteHit();
    return this.replay(candidate, keyed, entry);
  }

  private replay({ state, props, ref }: Instance, keyed: Keyed, entry: ComponentEntry): ReactNode {
    if (entry.markup !== undefined) return this.renderer.markers.fill(entry.markup, null);
    const replay = new Replay(this.renderer, keyed.values);
    if (entry.plan?.kind === 'stored') return replay.build(entry.plan.shape, null);
    stayLive('nested');
    for (const value of this.lookup.valuesOfLastFound()) replay.watch(value);
    return replay.apply(entry.plan, plainElement(state.component, props, ref));
  }

  private enterSites(candidate: Candidate, keyed: Keyed, entry: ComponentEntry): ReactNode {
    stayLive('nested');
    return new SiteHit(this, candidate, keyed, this.lookup.held(entry)).start();
  }

  /** Serves a real render in a hit's place, to compare the two. */
  private verify(candidate: Candidate, keyed: Keyed, entry: ComponentEntry): ReactNode {
    const { state } = candidate;
    const held = this.lookup.held(entry);
    state.admission.noteHit(entry.savesWork ? entry.weight : 0, keyed.cost);
    state.schedule.noteVerified();
    state.meter.hit(0);
    return this.record(candidate, keyed, held);
  }

  private prove(candidate: Candidate, keyed: Keyed, entry: ComponentEntry): ReactNode {
    const held = this.lookup.held(entry);
    const isProof =
      this.recorder.mayRecord() && claimProof(entry, this.request) && !this.declare(candidate);
    const plain = this.bypass(candidate, { code: 'probation' });
    return isProof ? this.record(candidate, keyed, held) : plain;
  }

  private miss(candidate: Candidate, keyed: Keyed): ReactNode {
    const { state } = candidate;
    if (!this.recorder.mayRecord()) {
      state.nestsDeeply = true;
      return this.bypass(candidate, { code: 'too-deep' });
    }
    if (state.needsDeep && !this.recorder.budget.allowsRecording()) {
      return this.bypass(candidate, { code: 'recording-budget' });
    }
    const uses = state.readSets.all.flatMap((set) => set.uses);
    const contexts = this.lookup.contextKeysOf(state, uses);
    const miss = { key: state.keyPrefix + keyed.key, contexts, render: this.serial };
    if (!state.admission.shouldRecord(miss, keyed.cost)) {
      return this.bypass(candidate, state.pauseReason);
    }
    const hidden = findHiddenData(candidate, this.memos);
    if (hidden) return this.bypass(candidate, hidden);
    const loading = this.askStore(candidate, keyed);
    if (loading) {
      state.admission.retry();
      if (this.options.scout) return null;
      suspendWithoutFallback(loading, async () => this.renderer.loader?.settled());
    }
    const undeclared = this.declare(candidate);
    if (undeclared) return this.bypass(candidate, undeclared);
    state.admission.noteRecording(this.serial);
    noteNoHit(state, this.serial);
    return this.record(candidate, keyed);
  }

  /** A promise to wait for, if the store may have the entry. */
  private askStore(candidate: Candidate, keyed: Keyed): Promise<void> | undefined {
    const { state } = candidate;
    const { loader } = this.renderer;
    if (!loader || watchers.length > 0 || !loader.mayWaitFor(state)) return undefined;
    const storeKey = keyForStore({ ...candidate, ...keyed }, this.options.context, this.memos);
    if (storeKey === undefined) return undefined;
    return loader.request(this.lookup.wanted(candidate, keyed, storeKey));
  }

  private record(candidate: Candidate, keyed: Keyed, verifies?: HeldEntry): ReactNode {
    const { state, dependents, tags = [] } = candidate;
    const expiresAt = state.expiry(this.options.maxTtlMs);
    dependents?.add([], expiresAt);
    return this.recorder.recordComponent(candidate, keyed, { tags, expiresAt, verifies });
  }

  private bypassUnkeyed(instance: Instance, reason: Reason): ReactNode {
    if (reason.code === 'key-too-large') {
      // Finding that out takes time too.
      instance.state.admission.noteIdle(MAX_KEY_LENGTH);
      instance.state.pauseReason = reason;
    }
    return this.bypass(instance, reason);
  }

  private bypass({ state, props, ref }: Instance, { code, detail }: Reason): ReactNode {
    if (watchers.length > 0 && !OUTER_MAY_STORE.has(code)) stayLive('nested');
    state.meter.bypass(code, detail);
    if (code !== 'probation' && code !== 'recording-budget') noteNoHit(state, this.serial);
    return plainElement(state.component, props, ref);
  }
}
