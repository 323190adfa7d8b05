// Ends a recording of what a site returned: it becomes a variant of an entry that is held already.
import { Dependencies } from '../../request/dependencies';
import type { Reason } from '../../telemetry/reasons';
import { findMutatedContexts } from '../record/settle';
import { planDeep } from '../deep/sites/plan-recording';
import {
  addDependencies,
  noteTiming,
  totalWeight,
  type CommitContext,
  type PendingRecording,
  type PendingSite,
} from './outcome';
import { addVariant } from './reconcile';
import { reportMismatch } from './verify';

/** After this many in a row a site is left to React, or it would use up each render's budget. */
const MAX_FAILURES = 8;

/** Gives why nothing was added, if nothing was. */
export function commitSite(
  render: CommitContext,
  pending: PendingRecording,
  { site, entry, entryKey, proves }: PendingSite,
): Reason | undefined {
  const { state, recording } = pending;
  const { registry } = state;
  findMutatedContexts(recording);
  const source = { ...render, recording, registry };
  const planned = recording.threw ? undefined : planDeep(source, site.place, 'output');
  site.failures = planned ? 0 : site.failures + 1;
  if (site.failures >= MAX_FAILURES) site.turnOff();
  if (!planned) return { code: recording.threw ? 'render-error' : 'incomplete' };
  const ms = noteTiming(pending, planned.skipped);
  entry.msPerElement ||= ms;
  for (const note of planned.notes) state.meter.noteHole(note);

  const dependencies = new Dependencies();
  dependencies.add(entry.tags, entry.expiresAt);
  addDependencies(dependencies, planned.skipped);
  const tags = [...dependencies.tags];
  const wasPurged = render.engine.purgeHistory.wasPurgedSince({ sequence: render.sequence, tags });
  if (wasPurged || !registry.entries.holds(entryKey, entry)) return { code: 'invalidated' };

  entry.weight = Math.max(entry.weight, totalWeight(planned.skipped));
  const comparison = addVariant(site, planned.variant, proves);
  registry.entries.update(entryKey, entry, { tags, expiresAt: dependencies.expiresAt });
  if (comparison.kind !== 'different') return undefined;
  registry.entries.drop(entryKey);
  reportMismatch(render, state, entry, comparison);
  return undefined;
}
