// Ends each recording of a render that has finished: stores it, or compares it with what is stored.
import type { EntryMeta } from '../../cache/entry';
import { Dependencies } from '../../request/dependencies';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import { addVariant } from '../deep/sites/reconcile';
import type { HeldEntry } from '../key/lookup';
import type { MatchSite } from '../plan/plan';
import { soleMarkupOf, totalWeight } from '../record/frame';
import { planOf, type Planned } from '../record/planner';
import type { CommitContext, PendingRecording } from './pending';
import { plan } from './plan';
import { storeEntry, type Draft } from './store';
import { report, verify } from './verify';

function metaOf(pending: PendingRecording, { skipped }: Planned, sequence: number): EntryMeta {
  const { state, held } = pending;
  const all = new Dependencies();
  const { tags, expiresAt } = held?.entry ?? pending;
  all.add(tags, expiresAt);
  for (const { dependencies: own } of skipped) if (own) all.add([...own.tags], own.expiresAt);
  const { name } = state.options;
  return { layer: 'component', name, sequence, expiresAt: all.expiresAt, tags: [...all.tags] };
}

function draftOf(pending: PendingRecording, planned: Planned, sequence: number): Draft {
  const { variant, gain } = planned;
  const skipped = planned.skipped.filter((frame) => !frame.isOpen);
  const weight = totalWeight(skipped);
  // React does not say when it has written an element, so only the components' own code is timed.
  // One that has used a driver's stand-in takes several times as long as it otherwise would.
  const timed = skipped.filter((frame) => !frame.accesses);
  const msPerElement = weight && timed.reduce((sum, frame) => sum + frame.ms, 0) / weight;
  const content = { plan: variant.plan, blanks: [], weight, savesWork: gain > 0, msPerElement };
  return { variant, content, meta: metaOf(pending, planned, sequence) };
}

/** What a site returned becomes a variant in the entry that is held already. */
function addToSite(
  render: CommitContext,
  pending: PendingRecording & { site: MatchSite; held: HeldEntry },
  { variant, content, meta }: Draft,
): Reason | undefined {
  const { state, site, held, checks } = pending;
  const { entry, entryKey } = held;
  const { entries } = state.registry;
  const wasPurged = render.engine.purgeHistory.wasPurgedSince(meta);
  if (wasPurged || !entries.holds(entryKey, entry)) return { code: 'invalidated' };

  entry.weight = Math.max(entry.weight, content.weight);
  entry.msPerElement ||= content.msPerElement;
  const comparison = addVariant(site, variant, checks);
  entries.update(entryKey, entry, { tags: meta.tags, expiresAt: meta.expiresAt });
  if (comparison.kind === 'different') entries.drop(entryKey);
  report(render, pending, held, comparison);
  return undefined;
}

/** For a recording that has only the markup. */
function verifyMarkup(render: CommitContext, pending: PendingRecording, held: HeldEntry): void {
  const { root, threw } = pending.recording;
  if (threw) return;
  if (soleMarkupOf(root) === held.entry.markup)
    return report(render, pending, held, { kind: 'same' });
  const planned = planOf(root);
  if (planned) verify(render, pending, held, planned.plan);
}

/** Gives why nothing was stored, if something was to be. */
function conclude(render: CommitContext, pending: PendingRecording): Reason | void {
  const { state, recording, held, site } = pending;
  if (held && recording.options.mode === 'markup') return verifyMarkup(render, pending, held);
  const planned = plan(pending, render);
  site?.noteRecording('code' in planned);
  if ('code' in planned) return planned;

  const draft = draftOf(pending, planned, render.sequence);
  const { weight, msPerElement } = draft.content;
  if (weight > 0) state.meter.noteTiming({ ms: msPerElement }, 0);
  for (const note of planned.notes) state.meter.noteHole(note);
  if (!held) {
    // A recording costs about as much again as the render.
    state.meter.balance -= weight;
    return storeEntry(render, pending, draft);
  }
  if (site) return addToSite(render, { ...pending, site, held }, draft);
  verify(render, pending, held, draft.content.plan);
}

export function abandon({ state, isMiss }: PendingRecording, code: ReasonCode): void {
  if (isMiss) state.meter.miss(undefined, code);
}

export function commit(render: CommitContext, pending: PendingRecording): void {
  const { state, recording, isMiss } = pending;
  try {
    const { code, detail } = conclude(render, pending) ?? {};
    if (code === 'template' || code === 'template-value') state.meter.bypass(code, detail);
    else if (isMiss) state.meter.miss(recording.durationMs, code);
  } catch (error) {
    state.meter.error(error, 'record');
    abandon(pending, 'error');
  }
}
