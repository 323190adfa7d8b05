import { runInScope } from '../../request/scope';
import type { Difference } from '../../telemetry/meter';
import { compact } from '../../keys/key-of';
import type { ComponentState } from '../key/component-state';
import type { HeldEntry } from '../key/lookup';
import type { Comparison } from '../plan/compare';
import { createComponentEntry, type ComponentEntry } from '../plan/entry';
import type { Plan } from '../plan/plan';
import { keyForStore, sharedKeyOf } from '../sharing/shared-keys';
import type { CommitContext, PendingRecording } from './pending';
import { reconcile } from '../deep/sites/reconcile';

function reportMismatch(
  { engine, sequence }: CommitContext,
  state: ComponentState,
  entry: ComponentEntry,
  difference: Difference,
): void {
  const reportUnlessPurged = (): void => {
    const wasPurged = engine.purgeHistory.wasPurgedSince({ sequence, tags: entry.tags });
    if (wasPurged || state.stopReason) return;
    state.stop({ code: 'mismatch' });
    state.meter.mismatch(difference);
    // Its other entries, and whatever holds them, are as doubtful as this one. A store that does
    // not take the purge has reported that itself.
    // It is made outside the request, whose visitor has written nothing.
    runInScope(undefined, () => engine.purge({ components: [state.options.name] })).catch(() => {});
  };
  // The data may have changed with a purge that this process has not heard of yet. While the store
  // is down there is no telling.
  if (engine.settings.store) engine.catchUp().then(reportUnlessPurged, () => {});
  else reportUnlessPurged();
}

/** A dry run only counts a difference, since it has served nothing. Otherwise the component stops. */
export function report(
  render: CommitContext,
  { state, wouldHit }: PendingRecording,
  { entry, entryKey }: HeldEntry,
  comparison: Comparison,
): void {
  if (comparison.kind === 'other-holes') return;
  const difference = comparison.kind === 'different' ? comparison : undefined;
  if (wouldHit) {
    const trial = { key: compact(entryKey), sequence: entry.sequence, visitor: render.visitor };
    return wouldHit.compared({ ...trial, replaced: difference?.versions }, difference);
  }
  // What an earlier release has got wrong says nothing against the component.
  if (difference && !entry.isUnchecked) reportMismatch(render, state, entry, difference);
}

/** Compares an entry that was hit with the real render that was served in its place. */
export function verify(
  render: CommitContext,
  pending: PendingRecording,
  held: HeldEntry,
  real: Plan,
): void {
  const { state, values } = pending;
  const { entry, entryKey, scope } = held;
  const comparison = reconcile(entry, values, real, render.sequence);
  report(render, pending, held, comparison);
  if (comparison.kind === 'same' && !entry.isUnchecked) return;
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
  // A dry run keeps the lifetime, or its forecast would lack the miss at the end. A template is made anew.
  if (pending.wouldHit && values.length === 0) {
    entries.put(entryKey, createComponentEntry(entry, { ...entry, plan: real }));
  }
  entry.expiresAt = 0;
}
