import type { ReactNode } from 'react';
import { isThenable } from '../../util/thenable';
import type { HoleCause } from '../../telemetry/reasons';
import { noteThemeRead } from '../deep/drivers/libraries';
import { ownNow } from '../internals/ambient';
import { causeInSource } from '../internals/module-state';
import { appElementOf, isLazyLoad, type Visitor } from '../internals/interpose';
import { inPlaceOf, withoutMemo, type AnyContext, type Element } from '../internals/react';
import type { Renderer } from '../internals/renderer-context';
import { stayLive, watch, type Watcher } from '../internals/watch';
import type { Frame } from './frame';
import type { Current, Recording } from './recording';
import type { Dependencies } from '../../request/dependencies';

/** Writes into a frame what one component does while it is recorded. */
export class TracedComponent implements Visitor, Watcher, Current {
  readonly renderer: Renderer;
  readonly isDeep: boolean;
  readonly standsForHit: boolean;
  readonly appElement: Element;
  readonly expectations: Current['expectations'] = [];
  /** What is called, once any `lazy` around it has loaded. */
  private calledType: object | undefined;

  constructor(
    private readonly recording: Recording,
    readonly frame: Frame,
    readonly element: Element,
    private readonly traceOutput: (output: ReactNode, frame: Frame) => ReactNode,
  ) {
    this.renderer = recording.options.renderer;
    this.isDeep = recording.options.mode === 'deep';
    this.standsForHit = Boolean(recording.options.standsForHit);
    this.appElement = withoutMemo(appElementOf(element));
  }

  prepare(element: Element): Element {
    this.calledType = element.type as object;
    const compared = this.recording.spies.findCompared(element);
    if (!compared) return element;
    this.stayLiveInAll(compared.cause);
    return inPlaceOf(element, element.type, compared.props);
  }

  run<T>(work: () => T): T {
    const { recording, frame } = this;
    // React calls a component again after it suspends, or sets state while it renders.
    frame.ids = undefined;
    recording.current = this;
    // What has changed since the last call was not this component's doing.
    recording.options.props?.guard.hasChanged();
    const start = ownNow();
    try {
      return recording.options.mode === 'markup' ? work() : watch(this, () => this.time(work));
    } catch (thrown) {
      this.noteThrown(thrown);
      throw thrown;
    } finally {
      recording.current = undefined;
      recording.durationMs += ownNow() - start;
      this.checkProps();
    }
  }

  visit(output: ReactNode): ReactNode {
    const { recording, frame } = this;
    frame.children = [];
    recording.checkReadsOf(frame);
    for (const expectation of this.expectations.splice(0)) expectation(output);
    if (frame.reads && !recording.options.trial) noteThemeRead(this.appElement, frame.reads);
    if (!recording.options.template && isThenable(output)) frame.stayLive('suspends');
    const cause = this.calledType && causeInSource(this.calledType, frame.reads);
    if (cause) this.stayLiveInAll(cause);
    if (frame.hole) return recording.spies.unwrap(output);

    const start = ownNow();
    const traced = this.traceOutput(output, frame.addChild());
    recording.durationMs += ownNow() - start;
    return traced;
  }

  readContext(context: AnyContext, value: unknown): unknown {
    const start = ownNow();
    const shown = this.recording.readContext(this, context, value);
    this.frame.ms -= ownNow() - start;
    return shown;
  }

  usedId(id: string): void {
    (this.frame.ids ??= []).push(id);
    this.recording.noteDeep();
  }

  stayLive(cause: HoleCause): void {
    this.recording.stayLive(this.frame, cause);
  }

  dependsOn(dependencies: Dependencies): void {
    this.frame.dependencies = dependencies;
  }

  private time<T>(work: () => T): T {
    const start = ownNow();
    const result = work();
    this.frame.ms += ownNow() - start;
    return result;
  }

  /** An outer recording has the text of our stand-in only, and would find nothing in it. */
  private stayLiveInAll(cause: HoleCause): void {
    this.stayLive(cause);
    stayLive(cause);
  }

  /** A writer is remembered: its next write may set what is there already, and so not show. */
  private checkProps(): void {
    const { props } = this.recording.options;
    if (!props) return;
    const type = appElementOf(this.element).type as object;
    if (props.guard.hasChanged()) props.writers.add(type);
    if (props.writers.has(type)) this.frame.stayLive('writes-prop');
  }

  private noteThrown(thrown: unknown): void {
    const { frame } = this;
    if (isLazyLoad(thrown)) frame.wasResumed = true;
    else if (isThenable(thrown)) frame.stayLive('suspends');
    // `use` suspends by throwing an error of React's own, after it has made the frame a hole.
    else if (frame.hole?.cause !== 'suspends') this.recording.threw = true;
  }
}
