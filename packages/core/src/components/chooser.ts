import type { ReactNode } from 'react';
import type { Props } from '../model/component-options';
import { callTags } from './app-functions';
import type { ComponentRegistry, Reason } from './component-state';
import { plainElement, type Definition } from './definition';
import type { ComponentEntry } from './entry';
import { findHiddenData, keyProps, type Keyed, type Use } from './keying';
import { Lookup } from './lookup';
import type { Markers } from './marker';
import { noteNoHit } from './never-hits';
import type { Attempt } from './outcome';
import { Recording } from './record/recording';
import { Tracer } from './record/tracer';
import type { RenderOptions } from './render-options';
import { Replay } from './replay';
import type { SharedLoader } from './shared-loader';
import type { Renderer } from './switch';
import { firstUnfit } from './template/positions';
import { stayLive, watchers } from './watch';

interface Owner extends Renderer {
  readonly mode: string;
  readonly registry: ComponentRegistry;
  readonly markers: Markers;
  readonly loader: SharedLoader | undefined;
}

const MISMATCHED: Reason = { code: 'mismatch' };
/** After these an outer recording may keep the markup: the author did not rule out caching it. */
const OUTER_MAY_STORE = new Set(['unkeyable-prop', 'key-too-large', 'template-value']);

let renders = 0;

/** Decides for each cached component of one render whether to replay, record or just render it. */
export class Chooser {
  /** The recordings that have begun. The render takes them when it ends. */
  readonly attempts: Attempt[] = [];
  private readonly serial = (renders += 1);
  private readonly lookup: Lookup;

  constructor(
    private readonly render: Owner,
    private readonly options: RenderOptions,
  ) {
    this.lookup = new Lookup(options.engine, render.registry.contextKeys, render.mode);
  }

  show(definition: Definition, props: Props, ref: unknown): ReactNode {
    const state = this.render.registry.stateOf(definition);
    const use: Use = { state, props, ref };
    if (this.options.bypass) return this.bypass(use, { code: this.options.bypass });
    if (state.hasMismatched) return this.bypass(use, MISMATCHED);
    // An outer recording must learn what the key says, so an inner component is never paused.
    if (watchers.length === 0 && !state.payoff.shouldTry(this.serial)) {
      return this.bypass(use, state.pauseReason);
    }

    const keyed = keyProps(use, this.options.context);
    if ('code' in keyed) return this.bypassUnkeyed(use, keyed);
    const entry = this.lookup.find(state, keyed.key);
    return entry ? this.hit(use, keyed, entry) : this.miss(use, keyed);
  }

  private hit(use: Use, keyed: Keyed, entry: ComponentEntry): ReactNode {
    const { state } = use;
    const unfit = firstUnfit(entry.blanks, keyed.values);
    if (unfit >= 0) {
      const detail = state.options.templateProps?.[unfit];
      return this.bypass(use, { code: 'template-value', detail });
    }
    const isVerified = state.hitsUntilVerify <= 1;
    const tags = isVerified || this.isDependedOn() ? this.tagsOf(use) : entry.tags;
    if ('code' in tags) return this.renderPlainly(use, tags);

    state.payoff.hit(entry.savesWork);
    if (this.isDependedOn()) this.passUp([...tags, ...entry.tags], entry.expiresAt);
    if (isVerified) {
      state.hitsUntilVerify = this.render.registry.verifyPeriod;
      state.meter.hit(0);
      return this.record(use, keyed, tags, entry);
    }
    state.hitsUntilVerify -= 1;
    state.meter.hit(entry.weight * Math.min(entry.msPerElement, state.msPerElement));
    return this.replay(use, keyed, entry);
  }

  private replay({ state, props, ref }: Use, { values }: Keyed, entry: ComponentEntry): ReactNode {
    if (entry.markup !== undefined) return this.render.markers.fill(entry.markup, null);
    const replay = new Replay(this.render, this.render.markers, values);
    if (entry.plan?.kind === 'stored') return replay.build(entry.plan.shape);
    stayLive('nested');
    for (const value of this.lookup.valuesOfLastFound()) replay.collectors.watch(value);
    return replay.apply(entry.plan, plainElement(state.component, props, ref));
  }

  private miss(use: Use, keyed: Keyed): ReactNode {
    const { state } = use;
    const { loader } = this.render;
    if (watchers.length === 0 && !state.payoff.shouldRecord(keyed.key)) {
      return this.bypass(use, state.pauseReason);
    }
    const hidden = findHiddenData(state, use.props);
    if (hidden) return this.bypass(use, hidden);
    if (loader && watchers.length === 0 && !state.isOrderSensitive) {
      const loading = loader.request(this.lookup.wanted(state, keyed.key));
      if (loading) {
        state.payoff.retry();
        if (this.options.scout) return null;
        throw loading;
      }
    }
    const tags = this.tagsOf(use);
    if ('code' in tags) return this.renderPlainly(use, tags);
    state.payoff.missed();
    noteNoHit(state, this.serial);
    if (this.isDependedOn()) this.passUp(tags, this.expiryOf(use));
    return this.record(use, keyed, tags, undefined);
  }

  private record(
    use: Use,
    keyed: Keyed,
    tags: readonly string[],
    verifies: ComponentEntry | undefined,
  ): ReactNode {
    const { state, props, ref } = use;
    const recording = new Recording({
      renderer: this.render,
      markers: this.render.markers,
      contextKeys: this.render.registry.contextKeys,
      marksAll: verifies ? state.hasHoles : state.marksAll,
    });
    const expiresAt = this.expiryOf(use);
    this.attempts.push({ ...use, ...keyed, recording, tags, expiresAt, verifies });
    const spied = recording.spies.wrap(props, state.slots);
    return new Tracer(recording).start(plainElement(state.component, spied, ref));
  }

  private bypassUnkeyed(use: Use, reason: Reason): ReactNode {
    if (reason.code === 'key-too-large') {
      // Finding that out takes time too.
      use.state.payoff.missed();
      use.state.pauseReason = reason;
    }
    return this.bypass(use, reason);
  }

  /** What holds an uncached component must still go when the component's tags are invalidated. */
  private bypass(use: Use, reason: Reason): ReactNode {
    if (this.isDependedOn()) {
      const tags = this.tagsOf(use);
      if ('code' in tags) return this.renderPlainly(use, tags);
      this.passUp(tags, this.expiryOf(use));
    }
    return this.renderPlainly(use, reason);
  }

  private renderPlainly({ state, props, ref }: Use, { code, detail }: Reason): ReactNode {
    if (watchers.length > 0 && !OUTER_MAY_STORE.has(code)) stayLive('nested');
    state.meter.bypass(code, detail);
    noteNoHit(state, this.serial);
    return plainElement(state.component, props, ref);
  }

  private tagsOf({ state, props }: Use): readonly string[] | Reason {
    const tags = callTags(state, props, this.options.context);
    // A page whose tags are unknown could not be purged.
    if ('code' in tags && tags.code === 'error') this.options.page?.refuse('error');
    return tags;
  }

  private expiryOf({ state }: Use): number {
    return Date.now() + Math.min(state.ttlMs, this.options.maxTtlMs ?? Infinity);
  }

  private isDependedOn(): boolean {
    return this.options.page !== undefined || watchers.length > 0;
  }

  private passUp(tags: readonly string[], expiresAt: number): void {
    this.options.page?.add(tags, expiresAt);
    for (const watcher of watchers) watcher.inherit(tags, expiresAt);
  }
}
