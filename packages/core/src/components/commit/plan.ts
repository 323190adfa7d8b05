// Picks the planner for a finished recording. The plain one trusts the key, and the deep one's sites
// compare props.
import type { Reason } from '../../telemetry/reasons';
import { planDeep } from '../deep/sites/plan-recording';
import { MatchSite, type Plan, type SiteVariant } from '../plan/plan';
import { SitePlace, type Read } from '../plan/site';
import { fieldsRead, holesOf, storedFrames, totalWeight } from '../record/frame';
import { mentions } from '../record/id-finder';
import { planOf, type Planned } from '../record/planner';
import { findMutatedContexts, showsWaiting } from '../record/settle';
import type { CommitContext, PendingRecording } from './pending';

const INCOMPLETE: Reason = { code: 'incomplete' };

/** A hit that runs this many elements for each one that it skips is not worth its lookup. */
const MOST_OPEN_PER_STORED = 4;

/** The key stands for its props, so it has nothing to match. */
function rootVariant(plan: Plan, reads: Read[], request: number): SiteVariant {
  return { plan, reads, request, pattern: [], needs: [] };
}

function planPlain(
  { state, recording, props }: PendingRecording,
  request: number,
): Planned | Reason {
  const { root } = recording;
  const planned = planOf(root);
  if (root.isOpen || root.hole) state.hasHoles = true;
  if (!planned) return INCOMPLETE;

  // Text of the app's that looks like one of the ids would be replaced with them.
  const contexts = [...recording.reads.values()].map((read) => read.key && read.value);
  if (mentions([props, contexts], planned.ids)) return { code: 'id-in-props' };

  const frames = storedFrames(root);
  const fromOutside = [...fieldsRead(frames)].filter(([read]) => !read.provider);
  const reads = fromOutside.map(([read, fields]) => recording.keyed(read, fields));
  if (!reads.every((read) => read !== undefined) || showsWaiting(frames)) return INCOMPLETE;
  const open = totalWeight(frames.filter((frame) => frame.isOpen));
  const weight = totalWeight(frames) - open;
  const gain = weight * MOST_OPEN_PER_STORED >= open ? weight : 0;
  const variant = rootVariant(planned.plan, reads, request);
  return { variant, gain, skipped: frames, notes: holesOf(root) };
}

/** Left unstored, an entry that keeps failing would use up each render's budget. A site gives up. */
function planEmptySite({ state, key }: PendingRecording, request: number): Planned | Reason {
  const { sightings } = state.registry;
  if (!sightings.wasSeenEarlier(`failed${state.keyPrefix}${key}`, request)) return INCOMPLETE;
  const plan: Plan = { kind: 'site', site: new MatchSite(new SitePlace()), isCalled: true };
  return { variant: rootVariant(plan, [], request), gain: 0, skipped: [], notes: [] };
}

/** What a hit is to do in the recording's place, or why there can be none. */
export function plan(pending: PendingRecording, render: CommitContext): Planned | Reason {
  const { state, recording, site } = pending;
  const { sequence, context, isStatic } = render;
  if (recording.threw) return { code: 'render-error' };
  findMutatedContexts(recording);
  state.recordings += 1;
  if (!recording.needsDeep) return planPlain(pending, sequence);
  const planned = planDeep({ state, recording, context, isStatic }, sequence, site?.place);
  return planned ?? (site ? INCOMPLETE : planEmptySite(pending, sequence));
}
