import { version, type ReactNode } from 'react';
import { compatHook } from '../cache/compat-hook';
import type { ReasonCode } from '../telemetry/reasons';
import type { Props } from '../cache/component-options';
import { cacheCalls } from '../request/scope';
import { RecordingBudget } from './admission/recording-budget';
import { decide } from './decide';
import { abandon, commit } from './commit/commit';
import type { PendingRecording } from './commit/pending';
import { ComponentRegistry, type ComponentState } from './key/component-state';
import type { Definition } from './internals/definition';
import { Lookup } from './key/lookup';
import { Markers } from './splice/markers';
import type { RenderOptions, RenderParts } from './render-options';
import { SharedLoader } from './sharing/shared-loader';
import { Splicer } from './splice/splicer';
import { provideRenderer } from './internals/renderer-context';
import { releaseAmbient, unobserved } from './internals/ambient';
import { stayLive, watchers } from './internals/watch';
import { KeyMemos } from './key/key-memos';
import { wasPartlyDropped } from './record/settle';

const DROPPED_MARKUP = 'ERR_SSR_CACHE_DROPPED_MARKUP';

let renders = 0;

function droppedMarkupError(name: string): Error {
  const problem = `React left out markup of ${name} while it was recorded`;
  const error = new Error(`ssr-cache: ${problem}. It is rendered without the cache from now on.`);
  return Object.assign(error, { code: DROPPED_MARKUP });
}

export function isDroppedMarkup(error: unknown): boolean {
  return (error as { code?: unknown } | undefined)?.code === DROPPED_MARKUP;
}

function modeOf({ isStatic, identifierPrefix }: RenderOptions): string {
  const mode = isStatic ? 's' : 'h';
  // Ids are filled in without escaping, so a prefix that needs it must not meet other recordings.
  return identifierPrefix && /["'&<>]/.test(identifierPrefix) ? mode.toUpperCase() : mode;
}

/** One render of a tree: from wrapping it, through splicing its output, to storing what it recorded. */
export class TreeRender implements RenderParts {
  readonly serial = (renders += 1);
  readonly engine: RenderOptions['engine'];
  readonly registry: ComponentRegistry;
  readonly markers = new Markers();
  readonly splicer = new Splicer(this.markers);
  readonly lookup: Lookup;
  readonly memos = new KeyMemos();
  readonly loader: SharedLoader | undefined;
  readonly budget = new RecordingBudget();
  readonly pending: PendingRecording[] = [];
  protected failure: ReasonCode | undefined;
  private lastState: ComponentState | undefined;

  constructor(readonly options: RenderOptions) {
    const engine = (this.engine = options.engine);
    this.registry = ComponentRegistry.of(engine);
    const waits = options.canWait && !options.skipsStore && engine.settings.store;
    this.loader = options.scout ?? (waits ? new SharedLoader(this.registry) : undefined);
    this.lookup = new Lookup(this.registry.contextKeys, modeOf(options));
  }

  /** Adds no array and no id. */
  wrap(root: ReactNode): ReactNode {
    const hooks = compatHook.renderHooks[version];
    const children = hooks ? hooks.begin(root as never) : root;
    return provideRenderer(this, this.decorate(children as ReactNode));
  }

  begin(): void {
    const listing = this.options.canWait && this.loader?.prepare();
    if (listing) throw listing;
  }

  /** Gives what a synchronous function of React's writes for `root`, markers and all. */
  run(root: ReactNode, renderWithReact: (node: ReactNode) => string): string {
    try {
      return renderWithReact(this.wrap(root));
    } catch (error) {
      this.fail();
      throw error;
    }
  }

  /** Splices the whole of React's output and ends the render. It throws as `end` does. */
  finish(html: string): string {
    const spliced = this.markers.byIndex.length > 0 ? this.splicer.push(html, true) : html;
    this.end();
    return spliced;
  }

  /** Like `finish`, for a tree that can be rendered again if React has dropped some of it. */
  finishOr(html: string, renderPlainly: () => string): string {
    try {
      return this.finish(html);
    } catch (error) {
      if (isDroppedMarkup(error)) return renderPlainly();
      throw error;
    }
  }

  /**
   * Stores what was recorded. Call it when all output has passed the splicer. It throws if that
   * output lacks something because of us.
   */
  end(): void {
    releaseAmbient();
    const all = this.pending.splice(0);
    const dropped = this.failure ? [] : all.filter(({ recording }) => wasPartlyDropped(recording));
    for (const { state } of dropped) state.stop({ code: 'dropped' });
    const failure = dropped.length > 0 ? 'dropped' : this.failure;
    compatHook.renderHooks[version]?.end(failure === undefined && this.engine.enabled);
    if (all.length === 0) return;

    const context = { ...this.options, mode: this.lookup.mode, memos: new KeyMemos() };
    for (const pending of all) {
      if (failure) abandon(pending, failure);
      else commit(context, pending);
    }
    if (!dropped[0]) return;
    const error = droppedMarkupError(dropped[0].state.options.name);
    this.options.dependencies?.refuse({ code: 'render-error' });
    dropped[0].state.meter.error(error, 'record');
    throw error;
  }

  /** Nothing of this render is stored, nor is the page that holds it. */
  fail(): void {
    this.failure ??= 'render-error';
    this.options.dependencies?.refuse({ code: 'render-error' });
    this.end();
  }

  /** Nothing that is still to be stored will be. After `end` this changes nothing. */
  abandon(): void {
    this.failure ??= 'aborted';
    this.end();
  }

  protected decorate(root: ReactNode): ReactNode {
    return root;
  }

  stayLive(): void {
    cacheCalls.count += 1;
    stayLive('live');
  }

  decide(definition: Definition, props: Props, ref: unknown): ReactNode {
    cacheCalls.count += 1;
    // A list asks for the same one many times in a row.
    if (this.lastState?.definition !== definition) {
      this.lastState = this.registry.stateOf(definition);
    }
    if (watchers.length === 0) return decide(this, this.lastState, props, ref);
    return unobserved(decide.bind(null, this, this.lastState, props, ref));
  }
}
