import { strictly } from '../../keys/key-of';
import { isDigest, type ContextKeys } from '../key/context-keys';
import { isReaderCause, type HoleCause } from '../../telemetry/reasons';
import type { Markers } from '../splice/markers';
import type { AnyContext, Element } from '../internals/react';
import type { Renderer } from '../internals/renderer-context';
import type { ContextDriver, ContextUse, AnyObject, Log } from '../internals/context-driver';
import { getOrAdd } from '../../util/maps';
import { isObject } from '../../util/guards';
import { libraryDriverFor, nameOfContext } from '../deep/drivers/libraries';
import type { Read } from '../plan/site';
import type { Tokens } from './tokens';
import { Frame, type Access, type ContextRead, type Provider } from './frame';
import { PropSpies } from './spies';
import type { PropsGuard } from './props-guard';

/** How much a recording learns. Each mode costs more than the one before. */
export type RecordingMode =
  /** Just the markup of the outermost host elements. It watches no hooks. */
  | 'markup'
  /** All that the components do, with markers on the outermost host elements. */
  | 'outermost'
  /** It also marks every host element that may lie beside a hole. */
  | 'holes'
  /** It also traces on through readers, copies props, and uses the libraries' drivers. */
  | 'deep';

export interface RecordingOptions {
  renderer: Renderer;
  markers: Markers;
  contextKeys: ContextKeys;
  mode: RecordingMode;
  /** For messages about what a site has returned. */
  owner?: string;
  /** Whether a dry run renders it in a hit's place. */
  standsForHit?: boolean;
  /** Is called as soon as it is clear that the entry will need `deep`. */
  onDeep?(): void;
  /** Contexts whose readers stay live for this component, because their values keep changing. */
  volatile?: ReadonlySet<AnyContext>;
  /** For props that are not all in the key: their guard, and the components known to write to them. */
  props?: { guard: PropsGuard; writers: WeakSet<object> };
  /** For a template's render: its tokens, and the real render's frames, which know the holes. */
  template?: { tokens: Tokens; guide: Frame };
  /** For a trial's render: the real render's frames, and those of them that are left out. */
  trial?: { guide: Frame; liveChildren: { has(frame: Frame): boolean } };
}

/** The component whose own code is running. */
export interface Current {
  frame: Frame;
  /** The app's own, without what wraps it. */
  appElement: Element;
  expectations: ((output: unknown) => void)[];
}

/** All that is learnt while one cached component, or what a site returned, renders through the tracer. */
export class Recording {
  readonly root: Frame;
  readonly spies = new PropSpies(
    (cause) => this.current && this.stayLive(this.current.frame, cause),
  );
  /** The values from outside. */
  readonly reads = new Map<AnyContext, ContextRead>();
  /** Those of providers inside it too. */
  readonly allReads: ContextRead[] = [];
  current: Current | undefined;
  threw = false;
  /** It has met a reader, a library's context or an id, which only `deep` can store. */
  needsDeep = false;
  /** Time in the components and in the tracer, whose walk costs about what React's writing does. */
  durationMs = 0;
  private readonly keys = new Map<ContextRead, Map<ContextUse, string | undefined>>();

  constructor(readonly options: RecordingOptions) {
    this.root = new Frame(options.template?.guide ?? options.trial?.guide, options.owner);
  }

  /** Makes a reader of the frame where `deep` can see past the cause, and otherwise a hole. */
  stayLive(frame: Frame, cause: HoleCause, context?: string): void {
    if (this.options.mode !== 'deep' || !isReaderCause(cause))
      return frame.stayLive(cause, context);
    frame.becomeReader(cause, context);
    this.noteDeep();
  }

  noteDeep(): void {
    if (this.options.mode !== 'deep' || this.needsDeep) return;
    this.needsDeep = true;
    this.options.onDeep?.();
  }

  /** Notes that a component read a context, and gives the value that it is to see. */
  readContext({ frame, appElement }: Current, context: AnyContext, value: unknown): unknown {
    const { template, mode, contextKeys } = this.options;
    let provider = frame.providers;
    while (provider && provider.context !== context) provider = provider.outer;
    if (template || (provider && mode !== 'deep')) return value;

    const known = provider ? provider.read : this.reads.get(context);
    const read = known ?? this.firstRead(context, value, provider);
    if (read.driver?.ignores?.(appElement)) return value;
    noteRead(frame, read);
    if (provider) return read.shown;

    const cause = this.whyUnkeyed(read);
    if (cause && mode !== 'deep') frame.stayLive(cause, nameOfContext(context, value));
    if (cause || (read.driver && !contextKeys.optionFor(context))) this.noteDeep();
    return read.shown;
  }

  /** Why a value cannot join a key, if that is known without asking its driver. */
  whyUnkeyed({ context, driver, key }: ContextRead): HoleCause | undefined {
    if (this.options.contextKeys.mutated.has(context)) return 'mutated-context';
    if (key === undefined && !driver) return 'context';
    return this.options.volatile?.has(context) ? 'changing-context' : undefined;
  }

  /** Call it once the render has ended. `undefined` if these fields of the value have no key. */
  keyed(read: ContextRead, fields: Iterable<string>): Read | undefined {
    const { contextKeys } = this.options;
    const use = contextKeys.useOf(read.context, read.driver, fields);
    const known = getOrAdd(this.keys, read, () => new Map());
    if (read.driver && !known.has(use)) known.set(use, contextKeys.keyOfValue(use, read.value));
    const key = read.driver ? known.get(use) : read.key;
    return key === undefined ? undefined : { use, key };
  }

  /** Notes a context as one that is changed in place, if its value is no longer what was read. */
  checkUnchanged({ context, value, key }: ContextRead): void {
    const { contextKeys } = this.options;
    if (key === undefined || contextKeys.keyOfValue({ context }, value) === key) return;
    contextKeys.mutated.add(context);
  }

  /** Another component may undo the change before the render ends. Large values are left till then. */
  checkReadsOf(frame: Frame): void {
    for (const read of frame.reads ?? []) if (!isDigest(read.key)) this.checkUnchanged(read);
  }

  /** The app's own option for a context wins over a library's driver. */
  driverFor(context: AnyContext, value: unknown): ContextDriver | undefined {
    const option = this.options.contextKeys.optionFor(context);
    if (option) return isObject(value) ? option.driver : undefined;
    return this.options.mode === 'deep' ? libraryDriverFor(context, value) : undefined;
  }

  private firstRead(context: AnyContext, value: unknown, provider?: Provider): ContextRead {
    const driver = this.driverFor(context, value);
    const { contextKeys } = this.options;
    const objects: object[] = [];
    const read: ContextRead = {
      context,
      value,
      shown: value,
      provider,
      driver,
      key: undefined,
      objects,
    };
    if (driver) read.shown = driver.standIn?.(value as AnyObject, new ReadLog(this, read)) ?? value;
    else read.key = strictly(() => contextKeys.keyOfValue({ context }, value, objects));
    if (provider) provider.read = read;
    else this.reads.set(context, read);
    this.allReads.push(read);
    return read;
  }
}

function noteRead(frame: Frame, read: ContextRead): void {
  if (!frame.reads?.includes(read)) (frame.reads ??= []).push(read);
}

/** Writes what is done with one stand-in into the frame of whichever component is running. */
class ReadLog implements Log {
  constructor(
    private readonly recording: Recording,
    private readonly source: ContextRead,
  ) {}

  get element(): Element | undefined {
    return this.recording.current?.appElement;
  }

  get isTrial(): boolean {
    return this.recording.options.trial !== undefined;
  }

  read: Log['read'] = (field) => this.add({ read: this.source, field });
  write: Log['write'] = (write) => this.add({ read: this.source, write });
  need: Log['need'] = (need, found) => this.add({ read: this.source, need, found });

  refuse(frame = this.recording.current?.frame): void {
    const { context, value } = this.source;
    if (frame) this.recording.stayLive(frame, 'context', nameOfContext(context, value));
  }

  expect(isRight: (output: unknown) => boolean): void {
    const { current } = this.recording;
    current?.expectations.push((output) => isRight(output) || this.refuse(current.frame));
  }

  /** The component may have got the stand-in through its props. */
  private add(access: Access): void {
    const frame = this.recording.current?.frame;
    if (!frame) return;
    noteRead(frame, this.source);
    (frame.accesses ??= []).push(access);
  }
}
