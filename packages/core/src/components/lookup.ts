import { useContext } from 'react';
import type { Engine } from '../cache/engine';
import type { ComponentState } from './component-state';
import { isDigest, type ContextKeys, type ContextUse } from './context-keys';
import { findEntry, type ComponentEntry } from './entry';
import type { AnyContext } from './react-internals';
import type { ReadSet } from './read-sets';
import type { Wanted } from './shared-loader';

/** The parts of a key that come from neither the component nor its props. */
export interface Variant {
  /** Tells static markup from markup that can be hydrated. */
  mode: string;
  set: ReadSet;
  /** The keys of the values of the set's contexts. */
  contexts: string;
}

export function localKeyOf(state: ComponentState, variant: Variant, propsKey: string): string {
  return state.keyPrefix + variant.mode + variant.set.prefix + variant.contexts + propsKey;
}

/** `undefined` if another process could not tell this component or its contexts from others. */
export function sharedKeyOf(
  state: ComponentState,
  { mode, set, contexts }: Variant,
  propsKey: string,
): string | undefined {
  const prefix = state.sharedPrefix;
  if (prefix === undefined || !set.named) return undefined;
  return prefix + mode + JSON.stringify(set.named) + contexts + propsKey;
}

/** Finds entries for one render. Its methods read contexts, so only a component may call them. */
export class Lookup {
  /** Values too large to key again for each component. */
  private readonly longKeys = new Map<AnyContext, { value: unknown; key: string }>();
  private lastFound: ReadSet | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly contextKeys: ContextKeys,
    private readonly mode: string,
  ) {}

  find(state: ComponentState, propsKey: string): ComponentEntry | undefined {
    for (const set of state.readSets.all) {
      const variant = this.variantOf(set);
      const entry = variant && findEntry(this.engine, localKeyOf(state, variant, propsKey));
      if (entry) {
        this.lastFound = set;
        return entry;
      }
    }
    return undefined;
  }

  /** The values of the contexts that the entry just found is keyed on. */
  valuesOfLastFound(): unknown[] {
    const uses = this.lastFound?.uses.filter((use) => !use.fields) ?? [];
    const small = uses.filter(({ context }) => !this.longKeys.has(context));
    return small.map(({ context }) => useContext(context));
  }

  /** The keys under which the shared tier may hold it. */
  wanted(state: ComponentState, propsKey: string): Wanted[] {
    state.readSets.intern([]);
    const wanted: Wanted[] = [];
    for (const set of state.readSets.all) {
      const variant = set.named && this.variantOf(set);
      const sharedKey = variant && sharedKeyOf(state, variant, propsKey);
      if (sharedKey)
        wanted.push({ state, sharedKey, localKey: localKeyOf(state, variant, propsKey) });
    }
    return wanted;
  }

  private variantOf(set: ReadSet): Variant | undefined {
    let contexts = '';
    for (const use of set.uses) {
      const key = this.keyOfContext(use);
      if (key === undefined) return undefined;
      contexts += key;
    }
    return { mode: this.mode, set, contexts };
  }

  private keyOfContext(use: ContextUse): string | undefined {
    const { context, fields } = use;
    const value = useContext(context);
    const known = fields ? undefined : this.longKeys.get(context);
    if (known && known.value === value && !this.contextKeys.mutated.has(context)) return known.key;

    const key = this.contextKeys.keyOfValue(use, value);
    if (!fields && isDigest(key)) this.longKeys.set(context, { value, key });
    return key;
  }
}
