import type { ReactNode } from 'react';
import type { Engine } from '../cache/engine';
import type { Props } from '../model/component-options';
import type { RequestContext } from '../model/context';
import { Chooser } from './chooser';
import { abandon, commit, type Circumstances } from './commit';
import { ComponentRegistry } from './component-state';
import type { Definition } from './definition';
import { Markers } from './marker';
import { makeElement } from './react-internals';
import type { RenderOptions } from './render-options';
import { SharedLoader } from './shared-loader';
import { Splicer } from './splicer';
import { jsxRuntime, Switch, type Renderer } from './switch';
import { stayLive } from './watch';

function modeOf({ isStatic, identifierPrefix }: RenderOptions): string {
  const mode = isStatic ? 's' : 'h';
  // Ids are filled in without escaping, so a prefix that needs it must not meet other recordings.
  return identifierPrefix && /["'&<>]/.test(identifierPrefix) ? mode.toUpperCase() : mode;
}

/** One render of a tree: from wrapping it, through splicing its output, to storing what it recorded. */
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
  private readonly chooser: Chooser;
  private failure: string | undefined;

  constructor(private readonly options: RenderOptions) {
    const { engine } = options;
    this.engine = engine;
    this.context = options.context;
    this.date = options.date;
    this.isStatic = options.isStatic ?? false;
    this.mode = modeOf(options);
    this.registry = ComponentRegistry.of(engine);
    const tier = options.canWait ? engine.shared : undefined;
    this.loader = options.scout ?? (tier && new SharedLoader(engine, tier));
    this.chooser = new Chooser(this, options);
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
    const { failure } = this;
    const attempts = this.chooser.attempts.splice(0);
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
    return this.chooser.show(definition, props, ref);
  }
}
