// What a finished recording amounts to: something to store, or a reason not to.
import { Dependencies } from '../../request/dependencies';
import type { ComponentEntry, Stored } from '../plan/entry';
import type { Keyed, Instance } from '../key/instance';
import type { KeyScope } from '../key/lookup';
import { mentions } from './mentions';
import { holesOf, storedFrames, type Frame } from '../record/frame';
import { planOf } from '../record/planner';
import type { Recording } from '../record/recording';
import { findMutatedContexts, showsWaiting } from '../record/settle';
import type { Reason } from '../../telemetry/reasons';
import type { RequestScope } from '../../request/scope';
import type { KeyMemos } from '../key/key-memos';

/** A component that is being rendered for real, to be stored or compared when the render ends. */
export interface PendingRecording extends Instance, Keyed {
  recording: Recording;
  tags: readonly string[];
  expiresAt: number;
  /** The entry that was hit, if this is a verification. */
  verifies: ComponentEntry | undefined;
}

/** What all the recordings of one render have in common. */
export interface CommitContext extends RequestScope {
  isStatic?: boolean;
  mode: string;
  /** Begun after the render, so that they show what it has changed. */
  memos: KeyMemos;
}

export interface Outcome {
  stored: Stored;
  scope: KeyScope;
  dependencies: Dependencies;
}

/** A hit that runs this many elements for each one that it skips is not worth its lookup. */
const MOST_OPEN_PER_STORED = 4;

function totalWeight(frames: readonly Frame[]): number {
  return frames.reduce((sum, frame) => sum + frame.weight, 0);
}

function scopeOf(
  pending: PendingRecording,
  frames: readonly Frame[],
  mode: string,
): KeyScope | Reason {
  const { state, recording } = pending;
  const read = new Set(frames.flatMap((frame) => frame.reads ?? []));
  const set = state.readSets.intern([...read].map((context) => recording.useOf(context)));
  if (!set) return { code: 'too-many-contexts' };

  let contexts = '';
  for (const use of set.uses) {
    const first = recording.reads.get(use.context);
    const key = use.fields ? state.registry.contextKeys.keyOfValue(use, first?.value) : first?.key;
    if (key === undefined) return { code: 'incomplete' };
    contexts += key;
  }
  return { mode, set, contexts };
}

function dependenciesOf(pending: PendingRecording, frames: readonly Frame[]): Dependencies {
  const dependencies = new Dependencies();
  dependencies.add(pending.tags, pending.expiresAt);
  for (const { dependencies: own } of frames) {
    if (own) dependencies.add([...own.tags], own.expiresAt);
  }
  return dependencies;
}

function noteHoles({ state, recording }: PendingRecording): void {
  const { root } = recording;
  state.recordings += 1;
  if (root.isOpen || root.hole) state.hasHoles = true;
  for (const hole of holesOf(root)) state.meter.noteHole(hole);
}

export function outcomeOf(pending: PendingRecording, mode: string): Outcome | Reason {
  const { state, recording } = pending;
  if (recording.threw) return { code: 'render-error' };
  findMutatedContexts(recording);
  const planned = planOf(recording.root);
  noteHoles(pending);
  if (!planned) return { code: 'incomplete' };

  // Text of the app's that looks like one of the ids would be replaced with them.
  const contexts = [...recording.reads.values()].map((read) => read.key && read.value);
  if (mentions([pending.props, contexts], planned.ids)) return { code: 'id-in-props' };

  const frames = storedFrames(recording.root);
  if (showsWaiting(frames)) return { code: 'incomplete' };
  const scope = scopeOf(pending, frames, mode);
  if ('code' in scope) return scope;

  const total = totalWeight(frames);
  const open = totalWeight(frames.filter((frame) => frame.isOpen));
  const weight = total - open;
  state.msPerElement = Math.min(state.msPerElement, recording.durationMs / Math.max(total, 1));
  const savesWork = weight > 0 && weight * MOST_OPEN_PER_STORED >= open;
  const { msPerElement } = state;
  return {
    stored: { plan: planned.plan, blanks: [], weight, savesWork, msPerElement },
    scope,
    dependencies: dependenciesOf(pending, frames),
  };
}
