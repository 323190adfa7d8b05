import { keyForStore } from '../key/instance';
import { localKeyOf, sharedKeyOf } from '../key/lookup';
import { compare } from '../plan/compare';
import type { ComponentEntry } from '../plan/entry';
import type { CommitContext, Outcome, PendingRecording } from './outcome';

/** Compares an entry that was hit with the real render that was served in its place. */
export function verify(
  { engine, context, sequence, memos }: CommitContext,
  pending: PendingRecording,
  entry: ComponentEntry,
  real: Outcome,
): void {
  const { state } = pending;
  const verdict = compare(entry.plan, pending.values, real.stored.plan);
  if (verdict.kind === 'same') return;
  // It cannot be vouched for, so the next render records it again.
  const storeKey = keyForStore(pending, context, memos);
  const sharedKey = storeKey && sharedKeyOf(state, real.scope, storeKey);
  state.registry.entries.drop(localKeyOf(state, real.scope, pending.key), sharedKey);
  entry.expiresAt = 0;
  if (verdict.kind === 'other-holes') return;

  const reportUnlessPurged = (): void => {
    const wasPurged = engine.purgeHistory.wasPurgedSince({ sequence, tags: entry.tags });
    if (wasPurged || state.stopReason) return;
    state.stop({ code: 'mismatch' });
    state.meter.mismatch(verdict.excerpts, verdict.place);
    // Its other entries, and whatever holds them, are as doubtful as this one. A store that does
    // not take the purge has reported that itself.
    engine.purge({ components: [state.options.name] }).catch(() => {});
  };
  // The data may have changed with a purge that this process has not heard of yet. While the store
  // is down there is no telling.
  if (engine.settings.store) engine.catchUp().then(reportUnlessPurged, () => {});
  else reportUnlessPurged();
}
