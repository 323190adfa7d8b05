// Ends each recording of a render that has finished: stores it, or compares it with what is stored.
import type { EntryMeta } from '../../cache/entry';
import { isProduction, warnOnce } from '../../util/warn';
import { createComponentEntry } from '../plan/entry';
import { keyForStore, keyProps, keyPropsWith, type Instance, type Keyed } from '../key/instance';
import { memoryKeyOf, sharedKeyOf } from '../key/lookup';
import { outcomeOf, type CommitContext, type PendingRecording, type Outcome } from './outcome';
import { soleMarkupOf } from '../record/frame';
import { planOf } from '../record/planner';
import { passThrough } from '../template/pass-through';
import { recordTemplate } from '../template/record';
import type { Reason, ReasonCode } from '../../telemetry/reasons';
import { commitSite } from './commit-site';
import { verify } from './verify';

function store(
  { engine, sequence, context, memos }: CommitContext,
  instance: Instance & Keyed,
  { dependencies, scope, stored, deep }: Outcome,
): Reason | undefined {
  const { state, key } = instance;
  const { entries } = state.registry;
  const { name } = state.options;
  const { expiresAt } = dependencies;
  const tags = [...dependencies.tags];
  const meta: EntryMeta = { layer: 'component', name, sequence, expiresAt, tags };
  state.notePlan(stored.plan, deep !== undefined);

  const isShared = engine.settings.store && !deep && state.isWorthSharing;
  const storeKey = isShared ? keyForStore(instance, context, memos) : undefined;
  const sharedKey = storeKey && sharedKeyOf(state, scope, storeKey);
  const entry = createComponentEntry(meta, stored, deep?.unproven);
  const refusal = entries.put(memoryKeyOf(state, scope, key), entry, sharedKey);
  const reads = scope.set.named ?? [];
  if (refusal || !sharedKey || reads.length === 0) return refusal;

  // A new process does not know which contexts to key on, and asks under none.
  const empty = state.readSets.intern([]);
  const listKey = empty && sharedKeyOf(state, { ...scope, set: empty, contexts: '' }, storeKey);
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
  const keyed = keyProps(pending, render.context, render.memos);
  if ('key' in keyed) store(render, { ...pending, ...keyed }, outcome);
  state.meter.bypass('template', why);
  if (isProduction()) return;
  const { name } = state.options;
  warnOnce(`template ${name}`, `${name} is keyed on its templateProps instead, because ${why}.`);
}

function commitMiss(render: CommitContext, pending: PendingRecording, outcome: Outcome): void {
  const { state, recording, values } = pending;
  // It had no live part for so long that it was recorded without `deep`. The next recording has it.
  if (state.isDeep && state.hasHoles && !recording.options.isDeep)
    return abandon(pending, 'incomplete');
  // With the memo of its own kind of key, which a later use may have changed.
  const memo = pending.isAbridged ? render.memos.abridged : render.memos.whole;
  const keyedNow = keyPropsWith(pending, render.context, memo);
  // A template that fell back earlier in this render is keyed anew.
  const isRekeyed = values.length > 0 && state.usesPlainKeys;
  if ('code' in keyedNow || (keyedNow.key !== pending.key && !isRekeyed)) {
    state.largeProps = 'changing';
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
  const isOutdated = pending.isAbridged !== (state.largeProps === 'shared');
  const keyed = isOutdated ? keyProps(pending, render.context, render.memos) : keyedNow;
  const refusal = 'code' in keyed ? keyed : store(render, { ...pending, ...keyed }, outcome);
  state.meter.miss(recording.durationMs, refusal?.code);
}

export function abandon({ state, verifies, site }: PendingRecording, code: ReasonCode): void {
  if (site ? site.isMiss : !verifies) state.meter.miss(undefined, code);
}

export function commit(render: CommitContext, pending: PendingRecording): void {
  const { state, recording, verifies, site } = pending;
  try {
    if (site) {
      const refusal = commitSite(render, pending, site);
      if (site.isMiss) state.meter.miss(recording.durationMs, refusal?.code);
      return;
    }
    if (verifies && recording.options.isShallow) {
      if (soleMarkupOf(recording.root) === verifies.entry.markup) return;
      const planned = recording.threw ? undefined : planOf(recording.root);
      return planned && verify(render, pending, verifies, planned.plan);
    }
    const outcome = outcomeOf(pending, render);
    if ('code' in outcome) abandon(pending, outcome.code);
    else if (verifies) verify(render, pending, verifies, outcome.stored.plan);
    else commitMiss(render, pending, outcome);
  } catch (error) {
    state.meter.error(error, 'record');
    abandon(pending, 'error');
  }
}
