// What a finished recording amounts to: something to store, or a reason not to.
import { keyOfAliases } from '../../keys/aliases';
import { Dependencies } from '../../request/dependencies';
import type { EntryContent } from '../plan/entry';
import { objectsOfProps, type Keyed, type Instance } from '../key/instance';
import type { HeldEntry, KeyScope } from '../key/lookup';
import { mentions } from './mentions';
import { MatchSite, type Plan, type SiteVariant } from '../plan/plan';
import { SitePlace, type Read } from '../plan/site';
import { planDeep } from '../deep/sites/plan-recording';
import { fieldsRead, holesOf, objectsOfReads, storedFrames, type Frame } from '../record/frame';
import { planOf } from '../record/planner';
import type { Recording } from '../record/recording';
import { findMutatedContexts, showsWaiting } from '../record/settle';
import type { Reason } from '../../telemetry/reasons';
import type { RequestScope } from '../../request/scope';
import type { KeyMemos } from '../key/key-memos';

/** The site in an entry whose output is being recorded. */
export interface PendingSite extends HeldEntry {
  site: MatchSite;
  /** The variant that it matched, which is on probation. */
  proves: SiteVariant | undefined;
  /** False if this use of the component has been counted already. */
  isMiss: boolean;
  /** The elements in the component's slots, by their spies. */
  slots: ReadonlyMap<unknown, unknown> | undefined;
}

/** A component that is being rendered for real, to be stored or compared when the render ends. */
export interface PendingRecording extends Instance, Keyed {
  recording: Recording;
  tags: readonly string[];
  expiresAt: number;
  /** The entry that was hit, if this is a verification. */
  verifies?: HeldEntry;
  /** Set if it is only a part of the component. */
  site?: PendingSite;
}

/** What all the recordings of one render have in common. */
export interface CommitContext extends RequestScope {
  isStatic?: boolean;
  mode: string;
  /** Begun after the render, so that they show what it has changed. */
  memos: KeyMemos;
}

export interface Outcome {
  stored: EntryContent;
  scope: KeyScope;
  dependencies: Dependencies;
  /** Set if it needs `deep`. */
  deep?: Pick<SiteVariant, 'unproven'>;
}

/** A hit that runs this many elements for each one that it skips is not worth its lookup. */
const MOST_OPEN_PER_STORED = 4;

export function totalWeight(frames: readonly Frame[]): number {
  return frames.reduce((sum, frame) => sum + frame.weight, 0);
}

function scopeOf(
  pending: PendingRecording,
  reads: readonly Read[],
  mode: string,
): KeyScope | Reason {
  const { state, recording } = pending;
  const set = state.readSets.intern(reads.map(({ use }) => use));
  if (!set) return { code: 'too-many-contexts' };
  const keys = new Map(reads.map(({ use, key }) => [use.context, key]));
  const contexts = set.uses.map(({ context }) => keys.get(context)).join('');
  const lists = objectsOfReads(
    set.uses.flatMap(({ context }) => recording.reads.get(context) ?? []),
  );
  const aliases = lists.length > 0 ? keyOfAliases(lists, objectsOfProps(pending, pending)) : '';
  return { mode, set, contexts: contexts + aliases };
}

/** `undefined` if one of them has lost its key. */
function readsOf({ state }: Instance, frames: readonly Frame[]): Read[] | undefined {
  const { contextKeys } = state.registry;
  const reads: Read[] = [];
  for (const [read, fields] of fieldsRead(frames)) {
    if (read.provider) continue;
    const use = contextKeys.useOf(read.context, read.driver, fields);
    const key = read.driver ? contextKeys.keyOfValue(use, read.value) : read.key;
    if (key === undefined) return undefined;
    reads.push({ use, key });
  }
  return reads;
}

export function addDependencies(dependencies: Dependencies, frames: readonly Frame[]): void {
  for (const { dependencies: own } of frames) {
    if (own) dependencies.add([...own.tags], own.expiresAt);
  }
}

/** A plan, whichever way it was made. */
interface Draft extends Pick<EntryContent, 'plan' | 'weight' | 'savesWork'>, Pick<Outcome, 'deep'> {
  reads: Read[];
  /** The frames that it answers for. */
  frames: Frame[];
}

function plainDraft(pending: PendingRecording): Draft | Reason {
  const { state, recording } = pending;
  const { root } = recording;
  const planned = planOf(root);
  if (root.isOpen || root.hole) state.hasHoles = true;
  for (const hole of holesOf(root)) state.meter.noteHole(hole);
  if (!planned) return { code: 'incomplete' };

  // Text of the app's that looks like one of the ids would be replaced with them.
  const contexts = [...recording.reads.values()].map((read) => read.key && read.value);
  if (mentions([pending.props, contexts], planned.ids)) return { code: 'id-in-props' };

  const frames = storedFrames(root);
  const reads = readsOf(pending, frames);
  if (!reads || showsWaiting(frames)) return { code: 'incomplete' };
  const open = totalWeight(frames.filter((frame) => frame.isOpen));
  const weight = totalWeight(frames) - open;
  const savesWork = weight > 0 && weight * MOST_OPEN_PER_STORED >= open;
  return { plan: planned.plan, weight, savesWork, reads, frames };
}

function deepDraft(
  { state, recording, key }: PendingRecording,
  render: CommitContext,
): Draft | Reason {
  const { registry, sitePlace } = state;
  const source = { ...render, recording, registry };
  const planned = planDeep(source, sitePlace, 'entry');
  if (!planned) {
    // Left unstored, it would use up each render's budget. A site gives up after a few tries.
    const hasFailed = registry.sightings.wasSeenEarlier(
      `failed${state.keyPrefix}${key}`,
      render.sequence,
    );
    if (!hasFailed) return { code: 'incomplete' };
    const plan: Plan = { kind: 'site', site: new MatchSite(new SitePlace()), isCalled: true };
    return {
      plan,
      weight: 0,
      savesWork: true,
      reads: [],
      frames: [],
      deep: { unproven: undefined },
    };
  }
  const { variant, gain, skipped: frames, notes } = planned;
  for (const note of notes) state.meter.noteHole(note);
  const { plan, reads, unproven } = variant;
  return {
    plan,
    weight: totalWeight(frames),
    savesWork: gain > 0,
    reads,
    frames,
    deep: { unproven },
  };
}

/** React does not say when it has written an element, so only the components' own code is timed. */
export function noteTiming({ state }: PendingRecording, frames: readonly Frame[]): number {
  const skipped = frames.filter((frame) => !frame.isOpen);
  const elements = totalWeight(skipped);
  if (elements === 0) return 0;
  const ms = skipped.reduce((sum, frame) => sum + frame.ms, 0) / elements;
  state.meter.noteTiming({ ms }, 0);
  return ms;
}

export function outcomeOf(pending: PendingRecording, render: CommitContext): Outcome | Reason {
  const { state, recording } = pending;
  if (recording.threw) return { code: 'render-error' };
  findMutatedContexts(recording);
  state.recordings += 1;
  const draft = recording.needsDeep ? deepDraft(pending, render) : plainDraft(pending);
  if ('code' in draft) return draft;
  const { plan, weight, savesWork, reads, frames, deep } = draft;
  const scope = scopeOf(pending, reads, render.mode);
  if ('code' in scope) return scope;

  const msPerElement = noteTiming(pending, frames);
  const dependencies = new Dependencies();
  dependencies.add(pending.tags, pending.expiresAt);
  addDependencies(dependencies, frames);
  return {
    stored: { plan, blanks: [], weight, savesWork, msPerElement },
    scope,
    dependencies,
    deep,
  };
}
