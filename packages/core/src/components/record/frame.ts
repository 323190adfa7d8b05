import type { HoleNote } from '../../telemetry/meter';
import type { Props } from '../../cache/component-options';
import type { HoleCause } from '../../telemetry/reasons';
import type { Capture } from '../splice/markers';
import type { AnyContext } from '../internals/react';
import type { Dependencies } from '../../request/dependencies';

export type FrameKind = 'empty' | 'text' | 'list' | 'host' | 'group' | 'component';

/** What the tracer learnt of one node. Frames last only until their render ends. */
export class Frame implements Capture {
  kind: FrameKind = 'empty';
  label = '';
  children: Frame[] = [];
  hole: HoleNote | undefined;
  /** There is a hole beneath it, or it cannot be wrapped in a marker. */
  isOpen = false;
  /** The elements that it stands for, not counting those of its child frames. */
  weight = 0;
  /** The text of a `text` frame, or what a `host` frame's marker captured. */
  markup: string | undefined;
  /** Receives a `host` frame's markup, if a marker wraps it: the frame, or an inner recording's. */
  capture: Capture | undefined;
  /** Gives a `host` frame's markup once the render has ended, where no marker captures it. */
  markupLater: (() => string | undefined) | undefined;
  /** The props of an eager image. */
  image: Props | undefined;
  /** A provider's value, and the key that it had before the children ran, if it is plain data. */
  provided: { value: unknown; key: string | undefined } | undefined;
  ids: string[] | undefined;
  /** Outside contexts that the component read. */
  reads: AnyContext[] | undefined;
  /** What the component gave to `addTags`, or declared because it is a cached one. */
  dependencies: Dependencies | undefined;
  /** It waited for a `lazy` component's code. */
  wasResumed = false;

  /** `guide` is the same node in the real render, while a template is recorded. */
  constructor(
    readonly guide?: Frame,
    readonly depth = 0,
  ) {}

  addChild(): Frame {
    const child = new Frame(this.guide?.children[this.children.length], this.depth + 1);
    this.children.push(child);
    return child;
  }

  stayLive(cause: HoleCause): void {
    this.hole ??= { cause, where: this.label };
  }
}

/** Every frame that is not a hole or beneath one, parents first. */
export function storedFrames(frame: Frame, found: Frame[] = []): Frame[] {
  if (frame.hole) return found;
  found.push(frame);
  for (const child of frame.children) storedFrames(child, found);
  return found;
}

export function holesOf(frame: Frame): HoleNote[] {
  return frame.hole ? [frame.hole] : frame.children.flatMap(holesOf);
}
