import type { ComponentState } from '../key/component-state';
import type { HeldEntry } from '../key/lookup';
import type { Comparison } from '../plan/compare';
import type { ComponentEntry } from '../plan/entry';
import type { Plan } from '../plan/plan';
import { soleMarkupOf } from '../record/frame';
import { planOf } from '../record/planner';
import { keyForStore, sharedKeyOf } from '../sharing/shared-keys';
import type { CommitContext, PendingRecording } from './pending';
import { reconcile } from '../deep/sites/reconcile';

export function reportMismatch(
  { engine, sequence }: CommitContext,
  state: ComponentState,
  entry: ComponentEntry,
  { excerpts, place }: Extract<Comparison, { kind: 'different' }>,
): void {
  const reportUnlessPurged = (): void => {
    const wasPurged = engine.purgeHistory.wasPurgedSince({ sequence, tags: entry.tags });
    if (wasPurged || state.stopReason) return;
    state.stop({ code: 'mismatch' });
    state.meter.mismatch(excerpts, place);
    // Its other entries, and whatever holds them, are as doubtful as this one. A store that does
    // not take the purge has reported that itself.
    engine.purge({ components: [state.options.name] }).catch(() => {});
  };
  // The data may have changed with a purge that this process has not heard of yet. While the store
  // is down there is no telling.
  if (engine.settings.store) engine.catchUp().then(reportUnlessPurged, () => {});
  else reportUnlessPurged();
}

/** Compares an entry that was hit with the real render that was served in its place. */
export function verify(
  render: CommitContext,
  pending: PendingRecording,
  { entry, entryKey, scope }: HeldEntry,
  real: Plan,
): void {
  const { state, values } = pending;
  const comparison = reconcile(entry, values, real, render.sequence);
  const { isUnchecked } = entry;
  if (comparison.kind === 'same' && !isUnchecked) return;
  const storeKey = keyForStore(pending, render.context, render.memos);
  const sharedKey = storeKey && sharedKeyOf(state, scope, storeKey);
  const { entries } = state.registry;
  if (comparison.kind === 'same') {
    entry.isUnchecked = false;
    const isShared = sharedKey && state.isWorthSharing && entries.holds(entryKey, entry);
    if (isShared) entries.namespace.share(sharedKey, entry);
    return;
  }
  // It cannot be vouched for, so the next render records it again.
  entries.drop(entryKey, sharedKey);
  entry.expiresAt = 0;
  // What an earlier release has got wrong says nothing against the component.
  if (comparison.kind === 'different' && !isUnchecked)
    reportMismatch(render, state, entry, comparison);
}

/** The same for a recording that has only the markup. */
export function verifyMarkup(
  render: CommitContext,
  pending: PendingRecording,
  held: HeldEntry,
): void {
  const { root, threw } = pending.recording;
  if (threw || soleMarkupOf(root) === held.entry.markup) return;
  const planned = planOf(root);
  if (planned) verify(render, pending, held, planned.plan);
}
