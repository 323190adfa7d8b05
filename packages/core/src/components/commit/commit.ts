// Ends each recording of a render that has finished: stores it, or compares it with what is stored.
import type { RequestScope } from '../../request/scope';
import type { EntryMeta } from '../../cache/entry';
import { isProduction, warnOnce } from '../../util/warn';
import { compare } from '../plan/compare';
import type { ComponentState } from '../key/component-state';
import { createEntry, type ComponentEntry } from '../plan/entry';
import { keyProps } from '../key/instance';
import { localKeyOf, sharedKeyOf } from '../key/lookup';
import { outcomeOf, type PendingRecording, type Outcome } from './outcome';
import { isOrderSensitive } from '../plan/plan';
import { passThrough } from '../template/pass-through';
import { recordTemplate } from '../template/record';
import type { Reason, ReasonCode } from '../../telemetry/reasons';

/** What all the recordings of one render have in common. */
type CommitContext = RequestScope & { isStatic?: boolean };

function store(
  { engine, sequence }: CommitContext,
  state: ComponentState,
  key: string,
  { dependencies, scope, stored }: Outcome,
): Reason | undefined {
  const { entries } = state.registry;
  const { name } = state.options;
  const { expiresAt } = dependencies;
  const tags = [...dependencies.tags];
  const meta: EntryMeta = { layer: 'component', name, sequence, expiresAt, tags };
  if (isOrderSensitive(stored.plan)) state.isOrderSensitive = true;

  const sharedKey = engine.settings.store && sharedKeyOf(state, scope, key);
  const refusal = entries.put(localKeyOf(state, scope, key), createEntry(meta, stored), sharedKey);
  const reads = scope.set.named ?? [];
  if (refusal || !sharedKey || reads.length === 0) return refusal;

  // A new process does not know which contexts to key on, and asks under none.
  const empty = state.readSets.intern([]);
  const listKey = empty && sharedKeyOf(state, { ...scope, set: empty, contexts: '' }, key);
  if (listKey) entries.namespace.share(listKey, { ...meta, bytes: 0, reads });
  return undefined;
}

/** From now on the template's values join its key. This render is stored under such a key. */
function fallBackToPlainKeys(
  render: CommitContext,
  pending: PendingRecording,
  outcome: Outcome,
  why: string,
): void {
  const { state } = pending;
  state.usesPlainKeys = true;
  const keyed = keyProps(pending, render.context);
  if ('key' in keyed) store(render, state, keyed.key, outcome);
  state.meter.bypass('template', why);
  if (isProduction()) return;
  const { name } = state.options;
  warnOnce(`template ${name}`, `${name} is keyed on its templateProps instead, because ${why}.`);
}

function commitMiss(render: CommitContext, pending: PendingRecording, outcome: Outcome): void {
  const { state, recording, values } = pending;
  let { key } = pending;
  const keyedNow = keyProps(pending, render.context);
  // A template that fell back earlier in this render is keyed anew.
  if (values.length > 0 && state.usesPlainKeys && 'key' in keyedNow) key = keyedNow.key;
  if (!('key' in keyedNow) || keyedNow.key !== key) {
    return state.meter.miss(recording.durationMs, 'props-changed');
  }

  if (keyedNow.values.length > 0) {
    const { plan } = outcome.stored;
    const renderer = passThrough(state.registry, render.context);
    const result = recordTemplate({ ...pending, plan, renderer, isStatic: render.isStatic });
    if (result.kind === 'impossible') {
      return fallBackToPlainKeys(render, pending, outcome, result.reason);
    }
    if (result.kind === 'unfit') {
      return state.meter.bypass('template-value', state.options.templateProps?.[result.index]);
    }
    outcome.stored = { ...outcome.stored, plan: result.plan, blanks: result.blanks };
  }
  const refusal = store(render, state, key, outcome);
  state.meter.miss(recording.durationMs, refusal?.code);
}

function verify(
  { engine }: CommitContext,
  pending: PendingRecording,
  entry: ComponentEntry,
  real: Outcome,
): void {
  const { state } = pending;
  const verdict = compare(entry.plan, pending.values, real.stored.plan);
  if (verdict.kind === 'other-holes') {
    // It cannot be vouched for, so the next render records it again.
    const sharedKey = sharedKeyOf(state, real.scope, pending.key);
    state.registry.entries.drop(localKeyOf(state, real.scope, pending.key), sharedKey);
    entry.expiresAt = 0;
  }
  if (verdict.kind !== 'different' || state.hasMismatched) return;
  // A difference is to be expected if the entry was purged while this render ran.
  if (engine.purgeHistory.wasPurgedSince(entry)) return;
  state.hasMismatched = true;
  state.meter.mismatch(verdict.excerpts, verdict.place);
  // Its other entries, and whatever holds them, are as doubtful as this one. A store that does not
  // take the invalidation has reported that itself.
  engine.purge({ components: [state.options.name] }).catch(() => {});
}

export function abandon({ state, verifies }: PendingRecording, code: ReasonCode): void {
  if (!verifies) state.meter.miss(undefined, code);
}

export function commit(render: CommitContext, mode: string, pending: PendingRecording): void {
  const { state, verifies } = pending;
  try {
    const outcome = outcomeOf(pending, mode);
    if ('code' in outcome) abandon(pending, outcome.code);
    else if (verifies) verify(render, pending, verifies, outcome);
    else commitMiss(render, pending, outcome);
  } catch (error) {
    state.meter.error(error, 'record');
    abandon(pending, 'error');
  }
}
