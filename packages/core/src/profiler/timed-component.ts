import type { ReactNode } from 'react';
import { isThenable } from '../util/thenable';
import type { HoleCause } from '../telemetry/reasons';
import { isLazyLoad, type Visitor } from '../components/internals/interpose';
import { noteThemeRead } from '../components/deep/drivers/libraries';
import { causeInSource } from '../components/internals/module-state';
import { withoutMemo, type AnyContext, type Element } from '../components/internals/react';
import type { Renderer } from '../components/internals/renderer-context';
import { watch, type Watcher } from '../components/internals/watch';
import { CALL_COST } from '../components/cost';
import type { Reader } from './contexts';
import type { Sample } from './sample';
import { OUTSIDE, type Span } from './span';

/** Writes into a span how long one component takes and what it does. It alters nothing. */
export class TimedComponent implements Visitor, Watcher, Reader {
  readonly renderer: Renderer;
  readonly appElement: Element;

  constructor(
    private readonly sample: Sample,
    readonly span: Span,
    private readonly element: Element,
    private readonly providers: ReadonlyMap<AnyContext, number>,
    private readonly walkOutput: (output: ReactNode) => ReactNode,
  ) {
    this.renderer = sample.renderer;
    this.appElement = withoutMemo(element);
  }

  run<T>(work: () => T): T {
    const { sample, span } = this;
    sample.stopwatch.chargeTo(undefined);
    sample.contexts.reader = this;
    try {
      return span.isInCached ? this.time(work) : watch(this, () => this.time(work));
    } catch (thrown) {
      if (isThenable(thrown) && !isLazyLoad(thrown)) span.stayLive('suspends');
      throw thrown;
    } finally {
      sample.contexts.reader = undefined;
      sample.stopwatch.chargeTo(sample.react);
    }
  }

  visit(output: ReactNode): ReactNode {
    const { sample, span } = this;
    sample.stopwatch.chargeTo(undefined);
    // React calls a component again if it sets state while it renders.
    span.children.length = 0;
    span.weight = CALL_COST;
    span.characterWeight = 0;
    span.branches = 0;
    span.output = output;
    noteThemeRead(this.appElement, span.reads);
    const cause = causeInSource(this.element.type as object, span.reads);
    if (cause) span.stayLive(cause);
    if (isThenable(output)) span.stayLive('suspends');
    const walked = this.walkOutput(output);
    sample.stopwatch.chargeTo(sample.react);
    return walked;
  }

  readContext(context: AnyContext, value: unknown): unknown {
    const { sample, span } = this;
    sample.stopwatch.chargeTo(undefined);
    const shown = sample.contexts.read(
      this,
      context,
      value,
      this.providers.get(context) ?? OUTSIDE,
    );
    sample.stopwatch.chargeTo(span);
    return shown;
  }

  usedId(id: string): void {
    this.sample.ids.noteId(id, this.span);
  }

  stayLive(cause: HoleCause): void {
    this.span.stayLive(cause);
  }

  dependsOn(): void {}

  private time<T>(work: () => T): T {
    const { stopwatch } = this.sample;
    stopwatch.chargeTo(this.span);
    try {
      return work();
    } finally {
      stopwatch.chargeTo(undefined);
    }
  }
}
