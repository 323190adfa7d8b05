import type { ReactNode } from 'react';
import type { Engine } from '../cache/engine';
import type { Props } from '../model/component-options';
import type { RequestContext } from '../model/context';
import type { Dependencies } from '../request/dependencies';
import { callTags } from './app-functions';
import { abandon, commit, type Circumstances } from './commit';
import { ComponentRegistry, type ComponentState, type Reason } from './component-state';
import { plainElement, type Definition } from './definition';
import type { ComponentEntry } from './entry';
import { findHiddenData, keyProps, type Keyed } from './keying';
import { Lookup } from './lookup';
import { Markers } from './marker';
import { noteNoHit } from './never-hits';
import type { Attempt } from './outcome';
import { makeElement } from './react-internals';
import { Recording } from './record/recording';
import { Tracer } from './record/tracer';
import { Replay } from './replay';
import { SharedLoader } from './shared-loader';
import { Splicer } from './splicer';
import { jsxRuntime, Switch, type Renderer } from './switch';
import { firstUnfit } from './template/positions';
import { stayLive, watchers } from './watch';

export interface RenderOptions {
  engine: Engine;
  context?: RequestContext;
  /** The `stamp()` of the start of the request. */
  date: number;
  /** The page that takes over the components' tags and lifetimes. */
  page?: Dependencies;
  /** Set to a reason's code when no component may be read or stored. */
  bypass?: string;
  isStatic?: boolean;
  /** Whether components may suspend while the shared tier answers. */
  canWait?: boolean;
  identifierPrefix?: string;
  /** The longest that what this render stores may live. */
  maxTtlMs?: number;
  /** For a renderer that cannot wait: what asks this loader is left out, for a later render. */
  scout?: SharedLoader;
}

/** One use of a cached component. */
interface Use {
  state: ComponentState;
  props: Props;
  ref: unknown;
}

const MISMATCHED: Reason = { code: 'mismatch' };
/** After these an outer recording may keep the markup: the author did not rule out caching it. */
const OUTER_MAY_STORE = new Set(['unkeyable-prop', 'key-too-large', 'template-value']);

let renders = 0;

function modeOf({ isStatic, identifierPrefix }: RenderOptions): string {
  const mode = isStatic ? 's' : 'h';
  // Ids are filled in without escaping, so a prefix that needs it must not meet other recordings.
  return identifierPrefix && /["'&<>]/.test(identifierPrefix) ? mode.toUpperCase() : mode;
}

/** One render of a tree: decides for each cached component in it whether to replay or record. */
export class Render implements Renderer, Circumstances {
  readonly engine: Engine;
  readonly context: RequestContext | undefined;
  readonly date: number;
  readonly isStatic: boolean;
  readonly mode: string;
  readonly registry: ComponentRegistry;
  readonly markers = new Markers();
  readonly splicer = new Splicer(this.markers);
  readonly loader: SharedLoader | undefined;
  private readonly serial = (renders += 1);
  private readonly lookup: Lookup;
  private attempts: Attempt[] = [];
  private failure: string | undefined;

  constructor(private readonly options: RenderOptions) {
    const { engine } = options;
    this.engine = engine;
    this.context = options.context;
    this.date = options.date;
    this.isStatic = options.isStatic ?? false;
    this.mode = modeOf(options);
    this.registry = ComponentRegistry.of(engine);
    this.lookup = new Lookup(engine, this.registry.contextKeys, this.mode);
    if (options.scout) this.loader = options.scout;
    else if (options.canWait && engine.shared)
      this.loader = new SharedLoader(engine, engine.shared);
  }

  wrap(root: ReactNode): ReactNode {
    const children = jsxRuntime.hooks ? jsxRuntime.hooks.begin(root) : root;
    return makeElement(Switch.Provider, { value: this, children });
  }

  /** Splices the whole of React's output and ends the render. */
  finish(html: string): string {
    const spliced = this.markers.byIndex.length > 0 ? this.splicer.push(html, true) : html;
    this.end();
    return spliced;
  }

  /** Stores what was recorded. Call it when all output has passed the splicer. */
  end(): void {
    const { attempts, failure } = this;
    this.attempts = [];
    jsxRuntime.hooks?.end(failure === undefined && this.engine.enabled);
    for (const attempt of attempts) {
      if (failure) abandon(attempt, failure);
      else commit(this, attempt);
    }
  }

  /** Nothing of this render is stored, nor is the page that holds it. */
  fail(): void {
    this.failure ??= 'render-error';
    this.options.page?.refuse('render-error');
    this.end();
  }

  /** Nothing that is still to be stored will be. After `end` this changes nothing. */
  abandon(): void {
    this.failure ??= 'aborted';
    this.end();
  }

  stayLive(): void {
    stayLive('live');
  }

  show(definition: Definition, props: Props, ref: unknown): ReactNode {
    const state = this.registry.stateOf(definition);
    const use: Use = { state, props, ref };
    if (this.options.bypass) return this.bypass(use, { code: this.options.bypass });
    if (state.hasMismatched) return this.bypass(use, MISMATCHED);
    // An outer recording must learn what the key says, so an inner component is never paused.
    if (watchers.length === 0 && !state.payoff.shouldTry(this.serial)) {
      return this.bypass(use, state.pauseReason);
    }

    const keyed = keyProps(state, props, this.context);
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
      state.hitsUntilVerify = this.registry.verifyPeriod;
      state.meter.hit(0);
      return this.record(use, keyed, tags, entry);
    }
    state.hitsUntilVerify -= 1;
    state.meter.hit(entry.weight * Math.min(entry.msPerElement, state.msPerElement));
    return this.replay(use, keyed, entry);
  }

  private replay({ state, props, ref }: Use, { values }: Keyed, entry: ComponentEntry): ReactNode {
    if (entry.markup !== undefined) return this.markers.fill(entry.markup, null);
    const replay = new Replay(this, this.markers, values);
    if (entry.plan?.kind === 'stored') return replay.build(entry.plan.shape);
    stayLive('nested');
    for (const value of this.lookup.valuesOfLastFound()) replay.collectors.watch(value);
    return replay.apply(entry.plan, plainElement(state.component, props, ref));
  }

  private miss(use: Use, keyed: Keyed): ReactNode {
    const { state } = use;
    const hidden = findHiddenData(state, use.props);
    if (hidden) return this.bypass(use, hidden);
    if (this.loader && watchers.length === 0 && !state.isOrderSensitive) {
      const loading = this.loader.request(this.lookup.wanted(state, keyed.key));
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
    if (this.isDependedOn()) this.passUp(tags, Date.now() + state.ttlMs);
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
      renderer: this,
      markers: this.markers,
      contextKeys: this.registry.contextKeys,
      marksAll: verifies ? state.hasHoles : state.marksAll,
    });
    const expiresAt = Date.now() + Math.min(state.ttlMs, this.options.maxTtlMs ?? Infinity);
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
      this.passUp(tags, Date.now() + use.state.ttlMs);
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
    const tags = callTags(state, props, this.context);
    // A page whose tags are unknown could not be purged.
    if ('code' in tags && tags.code === 'error') this.options.page?.refuse('error');
    return tags;
  }

  private isDependedOn(): boolean {
    return this.options.page !== undefined || watchers.length > 0;
  }

  private passUp(tags: readonly string[], expiresAt: number): void {
    this.options.page?.add(tags, expiresAt);
    for (const watcher of watchers) watcher.inherit(tags, expiresAt);
  }
}
