import type { ReactNode } from 'react';
import type { Props } from '../cache/component-options';
import { renderUncached } from '../components/decide';
import type { Definition } from '../components/internals/definition';
import { ownComponent } from '../components/internals/own-elements';
import { makeElement } from '../components/internals/react';
import { watchers } from '../components/internals/watch';
import { TreeRender } from '../components/render';
import type { RenderOptions } from '../components/render-options';
import { ownRequest } from '../request/scope';
import { Profiler, type Turn } from './profiler';
import { Sample } from './sample';
import { TimedComponent } from './timed-component';
import { Walker } from './walker';

interface SampledProps {
  sample: Sample;
  turn: Turn;
  children: ReactNode;
}

/** A component, so that the clock starts when React does. */
const Sampled = ownComponent<SampledProps>('Sampled', ({ sample, turn, children }) => {
  sample.stopwatch.chargeTo(undefined);
  const walked = turn === 'sample' ? new Walker(sample).start(children) : children;
  sample.stopwatch.chargeTo(sample.react);
  return walked;
});

/** A render that also learns what it costs. Other renders run none of this. */
export class ProfiledRender extends TreeRender {
  /** Dropped when the render ends. One that fails or is aborted teaches nothing. */
  private sample: Sample | undefined;
  /** A stream may end outside the scope in which it began. */
  private readonly request = ownRequest()?.profiled;

  constructor(
    options: RenderOptions,
    private readonly turn: Turn,
    private readonly caches: boolean,
  ) {
    super(options);
    // A scout leaves components out, so its times are not those of a page.
    if (options.scout) return;
    this.sample = new Sample(this, this.registry.contextKeys, options.canWait ?? false);
    const { collections } = Profiler.of(options.engine);
    this.sample.stopwatch.onFirstPass = (start, end) => collections.noteRender(start, end);
  }

  protected override decorate(children: ReactNode): ReactNode {
    const { sample, turn } = this;
    return sample ? makeElement(Sampled, { sample, turn, children }) : children;
  }

  override decide(definition: Definition, props: Props, ref: unknown): ReactNode {
    const span = this.sample?.contexts.reader?.span;
    if (span) {
      span.element = undefined;
      span.isCached = this.caches;
    }
    if (!this.caches) return renderUncached(definition, props, ref);
    this.sample?.cachedTypes.add(definition.component as object);

    // A cached component takes any watcher for an outer recording, and would not ask the store.
    const outer = watchers.at(-1) instanceof TimedComponent ? watchers.splice(-1) : [];
    try {
      return super.decide(definition, props, ref);
    } finally {
      watchers.push(...outer);
    }
  }

  override end(): void {
    const { sample, engine } = this;
    this.sample = undefined;
    sample?.stopwatch.stop();
    super.end();
    if (!sample || this.failure) return;
    try {
      const profiler = Profiler.of(engine);
      if (this.turn === 'control') profiler.addControl(sample.stopwatch);
      else profiler.add(sample, this.request);
    } catch (error) {
      engine.reporter.error(error, 'profile');
    }
  }
}
