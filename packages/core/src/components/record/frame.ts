import type { Classes } from '../../keys/classes';
import type { HoleNote } from '../../telemetry/meter';
import type { Props } from '../../cache/component-options';
import type { HoleCause } from '../../telemetry/reasons';
import type { MarkupSink } from '../splice/markers';
import { nameAsOwner, placeOf } from '../internals/places';
import { isElement, type AnyContext } from '../internals/react';
import type { Dependencies } from '../../request/dependencies';
import { isComponentTag } from '../../keys/tags';
import type { ContextDriver, Write } from '../internals/context-driver';
import type { Copy } from '../deep/pattern/copy';

export type FrameKind = 'empty' | 'text' | 'list' | 'host' | 'group' | 'component';

/** A provider inside the recording. */
export interface Provider {
  context: AnyContext;
  value: unknown;
  /** The key that the value had before the children ran, if it is plain data. */
  key: string | undefined;
  /** Those that the key was made with. */
  classes: Classes;
  depth: number;
  /** The next provider above it, of any context. */
  outer: Provider | undefined;
  read?: ContextRead;
}

/** One value of a context, as a recording first found it. */
export interface ContextRead {
  context: AnyContext;
  value: unknown;
  /** What components are given: the value, or its driver's stand-in. */
  shown: unknown;
  /** Absent for a value from outside the recording. */
  provider: Provider | undefined;
  driver: ContextDriver | undefined;
  /** Of plain data, when it was first read. A driver's is taken once the fields are known. */
  key: string | undefined;
  /** The objects that went into `key`. */
  objects: object[];
}

/** What a component did with a context's value, besides reading it. */
export type Access = { read: ContextRead } & (
  { field: string } | { write: Write } | { need: string; found: string | null }
);

/** What the tracer learnt of one node. Frames last only until their render ends. */
export class Frame implements MarkupSink {
  kind: FrameKind = 'empty';
  label = '';
  node: unknown;
  children: Frame[] = [];
  /** It is live, and nothing beneath it is traced. */
  hole: HoleNote | undefined;
  /** Under `deep`: it must run for each request, but what it returns is traced. */
  reader: HoleNote | undefined;
  /** There is a hole beneath it, or it cannot be wrapped in a marker. */
  isOpen = false;
  /** The elements that it stands for, not counting those of its child frames. */
  weight = 0;
  /** The text of a `text` frame, or what a `host` frame's marker captured. */
  markup: string | undefined;
  /** Receives a `host` frame's markup, if a marker wraps it: the frame, or an inner recording's. */
  capture: MarkupSink | undefined;
  /** Gives a `host` frame's markup once the render has ended, where no marker captures it. */
  markupLater: (() => string | undefined) | undefined;
  /** The props of an eager image. */
  image: Props | undefined;
  provided: Provider | undefined;
  /** The innermost provider above a component. */
  providers: Provider | undefined;
  ids: string[] | undefined;
  /** The contexts that the component read. Without `deep`, only those from outside. */
  reads: ContextRead[] | undefined;
  accesses: Access[] | undefined;
  /** Under `deep`: the element as it was before it ran. */
  copy: Copy | undefined;
  /** What the component gave to `addTags`, or declared because it is a cached one. */
  dependencies: Dependencies | undefined;
  /** Time in the component's own code. */
  ms = 0;
  /** It waited for a `lazy` component's code. */
  wasResumed = false;

  /**
   * `guide` is the same node in the real render, while a template or a trial is recorded. `above` is
   * its parent, or the owner of what a site has returned.
   */
  constructor(
    readonly guide: Frame | undefined,
    private readonly above: Frame | string | undefined,
    readonly depth = 0,
  ) {}

  /** The nearest component above it whose name tells where it is. */
  get owner(): string | undefined {
    const { above } = this;
    if (!(above instanceof Frame)) return above;
    return (isElement(above.node) ? nameAsOwner(above.node.type) : undefined) ?? above.owner;
  }

  get where(): string {
    return placeOf(this.label, this.owner);
  }

  /** Whether it is a cached component inside the one that is recorded. */
  get isCached(): boolean {
    return [...(this.dependencies?.tags ?? [])].some(isComponentTag);
  }

  /** Its markup, once the render has ended. */
  captured(): string | undefined {
    return (this.markup ??= this.markupLater?.());
  }

  addChild(): Frame {
    const child = new Frame(this.guide?.children[this.children.length], this, this.depth + 1);
    this.children.push(child);
    return child;
  }

  stayLive(cause: HoleCause, context?: string): void {
    this.hole ??= { cause, where: this.where, context };
  }

  becomeReader(cause: HoleCause, context?: string): void {
    this.reader ??= { cause, where: this.where, context };
  }
}

/** Every frame that is not a hole or beneath one, parents first. */
export function storedFrames(frame: Frame, found: Frame[] = []): Frame[] {
  if (frame.hole) return found;
  found.push(frame);
  for (const child of frame.children) storedFrames(child, found);
  return found;
}

export function totalWeight(frames: readonly Frame[]): number {
  return frames.reduce((sum, frame) => sum + frame.weight, 0);
}

/** The markup of the one host element that `frame` comes down to, if it does. */
export function soleMarkupOf(frame: Frame): string | undefined {
  if (frame.hole) return undefined;
  if (frame.kind === 'host') return frame.markup;
  const [child, second] = frame.children;
  return child && !second ? soleMarkupOf(child) : undefined;
}

export function holesOf(frame: Frame): HoleNote[] {
  return frame.hole ? [frame.hole] : frame.children.flatMap(holesOf);
}

/** The objects of each of these values that has any in its key. */
export function objectsOfReads(reads: readonly ContextRead[]): object[][] {
  const plain = reads.filter(({ driver, objects }) => !driver && objects.length > 0);
  return plain.map(({ objects }) => objects);
}

/** The values that these frames read, each with the fields that its driver was told of. */
export function fieldsRead(frames: readonly Frame[]): Map<ContextRead, Set<string>> {
  const found = new Map<ContextRead, Set<string>>();
  for (const { reads = [], accesses = [] } of frames) {
    for (const read of reads) if (!found.has(read)) found.set(read, new Set());
    for (const access of accesses) {
      if ('field' in access) found.get(access.read)?.add(access.field);
    }
  }
  return found;
}
