import { strictly } from '../../keys/key-of';
import { isDigest, type ContextKeys, type ContextUse } from '../key/context-keys';
import type { HoleCause } from '../../telemetry/reasons';
import { intercepted } from '../internals/intercept';
import type { Markers } from '../splice/markers';
import type { AnyContext, Element } from '../internals/react';
import type { Renderer } from '../internals/renderer-context';
import type { Tokens } from './tokens';
import { Frame } from './frame';
import { PropSpies, spyOnFields } from './spies';
import type { PropsGuard } from './props-guard';

/** An outside context as a recording first found it. */
export interface ContextRead {
  value: unknown;
  /** What components are given: the value, or a spy on its fields. */
  shown: unknown;
  fields: Set<string> | undefined;
  /** Absent if the value is not plain data. */
  key: string | undefined;
}

export interface RecordingOptions {
  renderer: Renderer;
  markers: Markers;
  contextKeys: ContextKeys;
  /** Mark every host element that may lie beside a hole, and not only the outermost ones. */
  marksAll: boolean;
  /** Contexts whose readers stay live for this component, because their values keep changing. */
  volatile?: ReadonlySet<AnyContext>;
  /** For props that are not all in the key: their guard, and the components known to write to them. */
  props?: { guard: PropsGuard; writers: WeakSet<object> };
  /** For a template's render: its tokens, and the real render's frames, which know the holes. */
  template?: { tokens: Tokens; guide: Frame };
}

/** All that is learnt while one cached component renders through the tracer. */
export class Recording {
  readonly root: Frame;
  readonly spies = new PropSpies((cause) => this.alarm(cause));
  readonly reads = new Map<AnyContext, ContextRead>();
  /** The component whose own code is running. */
  current: { frame: Frame; element: Element } | undefined;
  threw = false;
  /** Time in the components and in the tracer, whose walk costs about what React's writing does. */
  durationMs = 0;

  constructor(readonly options: RecordingOptions) {
    this.root = new Frame(options.template?.guide);
  }

  /** Notes that `frame` read a context from outside, and gives the value that it is to see. */
  readContext(frame: Frame, context: AnyContext, value: unknown): unknown {
    if (this.options.template) return value;
    const read = this.reads.get(context) ?? this.firstRead(context, value);
    if (read.key === undefined) {
      frame.stayLive(this.options.contextKeys.mutated.has(context) ? 'mutated-context' : 'context');
    }
    if (this.options.volatile?.has(context)) frame.stayLive('changing-context');
    (frame.reads ??= []).push(context);
    return read.shown;
  }

  /** Notes a context as one that is changed in place, if its value is no longer what was read. */
  checkUnchanged(context: AnyContext): void {
    const { contextKeys } = this.options;
    const read = this.reads.get(context);
    if (read?.key === undefined || read.fields) return;
    const key = contextKeys.keyOfValue({ context, fields: undefined }, read.value);
    if (key !== read.key) contextKeys.mutated.add(context);
  }

  /** Another component may undo the change before the render ends. Large values are left till then. */
  checkReadsOf(frame: Frame): void {
    for (const context of frame.reads ?? []) {
      if (!isDigest(this.reads.get(context)?.key)) this.checkUnchanged(context);
    }
  }

  useOf(context: AnyContext): ContextUse {
    const fields = this.reads.get(context)?.fields;
    return { context, fields: fields && [...fields].sort() };
  }

  private firstRead(context: AnyContext, value: unknown): ContextRead {
    const { contextKeys } = this.options;
    const read: ContextRead = { value, shown: value, fields: undefined, key: '' };
    const option = contextKeys.optionFor(context);
    if (option?.byFields && typeof value === 'object' && value !== null) {
      read.fields = new Set();
      const counts = (field: string): boolean =>
        this.current !== undefined &&
        !option.ignoresRead?.(field, intercepted(this.current.element));
      read.shown = spyOnFields(value, read.fields, counts, (cause) => this.alarm(cause));
    } else {
      read.key = strictly(() => contextKeys.keyOfValue({ context, fields: undefined }, value));
    }
    this.reads.set(context, read);
    return read;
  }

  private alarm(cause: HoleCause): void {
    this.current?.frame.stayLive(cause);
  }
}
