import type { Entry, EntryMeta } from '../../cache/entry';
import type { Plan, Probationer } from './plan';
import type { Blank } from './positions';
import { bytesOf } from './size';
import { takesNoTransition } from '../internals/host-rules';

/** What a recording yields, in both tiers. */
export interface EntryContent {
  plan: Plan;
  /** Each place that a template value goes. */
  blanks: Blank[];
  /** How many elements a hit does not have to render. */
  weight: number;
  /** False if a hit still renders nearly everything. */
  savesWork: boolean;
  /** What one of its elements took to render. */
  msPerElement: number;
}

export interface ComponentEntry extends Entry, EntryContent, Probationer {
  /** All of the entry, when it is one element with nothing to fill in. */
  markup: string | undefined;
  /** The whole key, when it is filed under a sample of it. */
  longKey: string | undefined;
  /** The render in which it first skipped work, or 0. */
  firstHitIn: number;
  /** It was stored by a release that saw neither the clock nor aliases, and is not verified yet. */
  isUnchecked: boolean;
}

/** A context as the shared tier knows it: its name in `reactContexts`, and the fields read. */
export type NamedUse = [name: string, fields?: string[]];

/** Lies in the store under a key without contexts, and tells which ones join the real key. */
export interface ContextList extends Entry {
  reads: NamedUse[];
}

function constantMarkup(plan: Plan): string | undefined {
  if (plan?.kind !== 'stored' || Array.isArray(plan.shape)) return undefined;
  if (plan.shape?.kind !== 'markup' || plan.shape.inner !== null) return undefined;
  const [first, second] = plan.shape.parts;
  const isConstant = typeof first === 'string' && second === undefined;
  return isConstant && !takesNoTransition(first) ? first : undefined;
}

export function createComponentEntry(
  meta: EntryMeta,
  stored: EntryContent,
  unproven?: Probationer['unproven'],
): ComponentEntry {
  return {
    layer: 'component',
    name: meta.name,
    sequence: meta.sequence,
    expiresAt: meta.expiresAt,
    tags: meta.tags,
    bytes: bytesOf(stored),
    plan: stored.plan,
    blanks: stored.blanks,
    weight: stored.weight,
    savesWork: stored.savesWork,
    msPerElement: stored.msPerElement,
    unproven,
    request: meta.sequence,
    markup: constantMarkup(stored.plan),
    longKey: undefined,
    firstHitIn: 0,
    isUnchecked: false,
  };
}
