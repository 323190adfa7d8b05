// Some holes are known only when the render has ended.
import { keyOf } from '../../keys/key-of';
import { holdsPlaceholder } from '../../react-output/boundaries';
import { nameOfContext } from '../deep/drivers/libraries';
import { storedFrames, type Frame } from './frame';
import type { Recording } from './recording';

/** Makes holes of the readers of each context whose value changed in place since it was read. */
export function findMutatedContexts(recording: Recording): void {
  if (recording.allReads.length === 0) return;
  const { mutated } = recording.options.contextKeys;
  for (const read of recording.allReads) recording.checkUnchanged(read);
  for (const frame of storedFrames(recording.root)) {
    const read = frame.reads?.find(({ context, provider }) => !provider && mutated.has(context));
    if (read) recording.stayLive(frame, 'mutated-context', nameOfContext(read.context, read.value));
  }
}

function endsWithElement(frame: Frame): boolean {
  if (frame.kind === 'host') return true;
  const last = frame.children.findLast((child) => child.kind !== 'empty');
  return last !== undefined && endsWithElement(last);
}

/**
 * Whether waiting for a `lazy` left a trace in the markup that later renders will not have: React's
 * placeholder for a part that is sent later, or the separator after text that it waited for.
 */
export function showsWaiting(frames: readonly Frame[]): boolean {
  const resumed = frames.filter((frame) => frame.wasResumed);
  if (resumed.length === 0) return false;
  const hasPlaceholder = frames.some((frame) => holdsPlaceholder(frame.markup ?? ''));
  return hasPlaceholder || !resumed.every(endsWithElement);
}

/**
 * Whether React left out something that we wrapped, as it does inside `head` or after its stack has
 * overflowed. A recording that is missing whole lay in a Suspense boundary that was not sent.
 */
export function wasPartlyDropped({ root, threw }: Recording): boolean {
  let [isAnyWritten, isAnyMissing] = [false, false];
  const frames = [root];
  for (const frame of frames) {
    // One that waited for its code may lie in a fallback that React no longer needed.
    if (frame.wasResumed) return false;
    const neverRan = frame.kind === 'component' && !frame.hole && frame.children.length === 0;
    if (frame.capture?.markup !== undefined) isAnyWritten = true;
    if (neverRan || (frame.capture && !frame.capture.markup)) isAnyMissing = true;
    // What lies in the marker of an inner hit is there only for its ids and preloads.
    if (frame.markupLater && !frame.capture) continue;
    for (const child of frame.children) frames.push(child);
  }
  return isAnyWritten && isAnyMissing && !threw;
}

/** Sets `isOpen` on every frame above a hole, and says whether `frame` is or holds one. */
export function openAboveHoles(frame: Frame): boolean {
  if (frame.hole) return true;

  for (const child of frame.children) {
    if (openAboveHoles(child)) frame.isOpen = true;
  }
  if (!frame.isOpen) return false;

  // An inner cached component may be a hit or a miss next time, and its tree differs by which.
  if (frame.isCached) frame.stayLive('nested');
  // The stored parts beneath a provider may have written to what the hole reads from it.
  const { provided } = frame;
  if (
    provided &&
    !frame.guide &&
    (provided.key === undefined || keyOf(provided.value, provided.classes) !== provided.key)
  ) {
    frame.stayLive('provider');
  }
  return true;
}
