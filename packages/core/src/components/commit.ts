// Ends each attempt of a render that has finished: stores it, or compares it with what is stored.
import type { Engine } from '../cache/engine';
import type { RequestContext } from '../model/context';
import type { EntryMeta } from '../model/entry';
import { isProduction, warnOnce } from '../model/warn';
import { compare } from './compare';
import type { ComponentState, Reason } from './component-state';
import { keepEntry, type ComponentEntry } from './entry';
import { keyProps } from './keying';
import { localKeyOf, sharedKeyOf } from './lookup';
import { outcomeOf, type Attempt, type Outcome } from './outcome';
import { isOrderSensitive } from './plan';
import { toData } from './portable';
import { passThrough } from './template/pass-through';
import { recordTemplate } from './template/record';

/** What all the attempts of one render have in common. */
export interface Circumstances {
  engine: Engine;
  context: RequestContext | undefined;
  date: number;
  mode: string;
  isStatic: boolean;
}

function share(
  engine: Engine,
  state: ComponentState,
  key: string,
  outcome: Outcome,
  meta: EntryMeta,
): void {
  const { variant, stored } = outcome;
  const sharedKey = engine.shared && sharedKeyOf(state, variant, key);
  if (!sharedKey) return;
  engine.shared?.save(sharedKey, { ...meta, data: toData(stored) });

  const reads = variant.set.named ?? [];
  const empty = reads.length > 0 ? state.readSets.intern([]) : undefined;
  const pointerKey = empty && sharedKeyOf(state, { ...variant, set: empty, contexts: '' }, key);
  if (pointerKey) engine.shared?.save(pointerKey, { ...meta, data: toData({ reads }) });
}

function store(
  { engine, date }: Circumstances,
  state: ComponentState,
  key: string,
  outcome: Outcome,
): Reason | undefined {
  const { dependencies, variant, stored } = outcome;
  const { name } = state.options;
  const { expiresAt } = dependencies;
  const meta: EntryMeta = {
    layer: 'component',
    name,
    date,
    expiresAt,
    tags: [...dependencies.tags],
  };
  if (isOrderSensitive(stored.plan)) state.isOrderSensitive = true;
  if (!keepEntry(engine, localKeyOf(state, variant, key), meta, stored)) {
    if (engine.purges.overtook(meta)) return { code: 'invalidated' };
    return { code: expiresAt <= Date.now() ? 'expired' : 'too-large' };
  }
  share(engine, state, key, outcome, meta);
  return undefined;
}

/** From now on the template's values join its key. This render is stored under such a key. */
function fallBackToPlainKeys(
  render: Circumstances,
  attempt: Attempt,
  outcome: Outcome,
  why: string,
): void {
  const { state } = attempt;
  state.usesPlainKeys = true;
  const keyed = keyProps(attempt, render.context);
  if ('key' in keyed) store(render, state, keyed.key, outcome);
  state.meter.bypass('template', why);
  if (isProduction()) return;
  const { name } = state.options;
  warnOnce(`template ${name}`, `${name} is keyed on its templateProps instead, because ${why}.`);
}

function commitMiss(render: Circumstances, attempt: Attempt, outcome: Outcome): void {
  const { state, recording, values } = attempt;
  let { key } = attempt;
  const keyedNow = keyProps(attempt, render.context);
  // A template that fell back earlier in this render is keyed anew.
  if (values.length > 0 && state.usesPlainKeys && 'key' in keyedNow) key = keyedNow.key;
  if (!('key' in keyedNow) || keyedNow.key !== key) {
    return state.meter.miss(recording.durationMs, 'props-changed');
  }

  if (keyedNow.values.length > 0) {
    const { plan } = outcome.stored;
    const renderer = passThrough(state.registry, render.context);
    const result = recordTemplate({ ...attempt, plan, renderer, isStatic: render.isStatic });
    if (result.kind === 'impossible') {
      return fallBackToPlainKeys(render, attempt, outcome, result.reason);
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
  { engine }: Circumstances,
  attempt: Attempt,
  entry: ComponentEntry,
  real: Outcome,
): void {
  const { state } = attempt;
  const verdict = compare(entry.plan, attempt.values, real.stored.plan);
  if (verdict.kind === 'other-holes') {
    // It cannot be vouched for, so the next render records it again.
    const sharedKey = sharedKeyOf(state, real.variant, attempt.key);
    if (sharedKey) engine.shared?.remove(sharedKey);
    entry.expiresAt = 0;
  }
  // A difference is to be expected if the entry was invalidated while this render ran.
  if (verdict.kind !== 'different' || engine.purges.overtook(entry) || state.hasMismatched) return;
  state.hasMismatched = true;
  state.meter.mismatch(verdict.excerpts, verdict.place);
  // Its other entries, and whatever holds them, are as doubtful as this one. A store that does not
  // take the invalidation has reported that itself.
  engine.invalidate([state.nameTag]).catch(() => {});
}

export function abandon({ state, verifies }: Attempt, code: string): void {
  if (!verifies) state.meter.miss(undefined, code);
}

export function commit(render: Circumstances, attempt: Attempt): void {
  const { state, verifies } = attempt;
  try {
    const outcome = outcomeOf(attempt, render.mode);
    if ('code' in outcome) abandon(attempt, outcome.code);
    else if (verifies) verify(render, attempt, verifies, outcome);
    else commitMiss(render, attempt, outcome);
  } catch (error) {
    state.meter.error(error, 'record');
    abandon(attempt, 'error');
  }
}
