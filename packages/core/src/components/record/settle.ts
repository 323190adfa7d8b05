// Some holes are known only when the render has ended.
import { keyOf } from '../../keys/key-of';
import { isComponentTag } from '../../keys/tags';
import { storedFrames, type Frame } from './frame';
import type { Recording } from './recording';

/** Makes holes of the readers of each context whose value changed in place since it was read. */
export function findMutatedContexts(recording: Recording): void {
  const { contextKeys } = recording.options;
  for (const context of recording.reads.keys()) recording.checkUnchanged(context);
  for (const frame of storedFrames(recording.root)) {
    if (frame.reads?.some((context) => contextKeys.mutated.has(context))) {
      frame.stayLive('mutated-context');
    }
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
  const hasPlaceholder = frames.some((frame) => frame.markup?.includes('<template id="'));
  return hasPlaceholder || !resumed.every(endsWithElement);
}

/** Sets `isOpen` on every frame above a hole, and says whether `frame` is or holds one. */
export function openAboveHoles(frame: Frame): boolean {
  if (frame.hole) return true;

  for (const child of frame.children) {
    if (openAboveHoles(child)) frame.isOpen = true;
  }
  if (!frame.isOpen) return false;

  // An inner cached component may be a hit or a miss next time, and its tree differs by which.
  if ([...(frame.dependencies?.tags ?? [])].some(isComponentTag)) frame.stayLive('nested');
  // The stored parts beneath a provider may have written to what the hole reads from it.
  const { provided } = frame;
  if (provided && (provided.key === undefined || keyOf(provided.value) !== provided.key)) {
    frame.stayLive('provider');
  }
  return true;
}
