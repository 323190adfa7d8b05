import { useContext } from 'react';
import type { ComponentState } from './component-state';
import { isDigest, type ContextKeys, type ContextUse } from './context-keys';
import type { ComponentEntry } from '../plan/entry';
import type { AnyContext } from '../internals/react';
import type { ReadSet } from './read-sets';
import type { Wanted } from './shared-loader';

/** The parts of a key that come from neither the component nor its props. */
export interface KeyScope {
  /** Tells static markup from markup that can be hydrated. */
  mode: string;
  set: ReadSet;
  /** The keys of the values of the set's contexts. */
  contexts: string;
}

export function localKeyOf(state: ComponentState, scope: KeyScope, propsKey: string): string {
  return state.keyPrefix + scope.mode + scope.set.prefix + scope.contexts + propsKey;
}

/** `undefined` if another process could not tell this component or its contexts from others. */
export function sharedKeyOf(
  state: ComponentState,
  { mode, set, contexts }: KeyScope,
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
    private readonly contextKeys: ContextKeys,
    private readonly mode: string,
  ) {}

  find(state: ComponentState, propsKey: string): ComponentEntry | undefined {
    for (const set of state.readSets.all) {
      const scope = this.scopeOf(set);
      const entry = scope && state.registry.entries.get(localKeyOf(state, scope, propsKey));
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

  /** The keys of the contexts that the component is known to read. */
  contextKeysOf({ readSets, admission }: ComponentState): Map<AnyContext, string> {
    const keys = new Map<AnyContext, string>();
    for (const use of readSets.all.flatMap((set) => set.uses)) {
      const key = admission.volatile.has(use.context) ? undefined : this.keyOfContext(use);
      if (key !== undefined && !keys.has(use.context)) keys.set(use.context, key);
    }
    return keys;
  }

  /** The keys under which the shared tier may hold it. */
  wanted(state: ComponentState, propsKey: string, storeKey: string): Wanted[] {
    state.readSets.intern([]);
    const wanted: Wanted[] = [];
    for (const set of state.readSets.all) {
      const scope = set.named && this.scopeOf(set);
      const sharedKey = scope && sharedKeyOf(state, scope, storeKey);
      if (sharedKey)
        wanted.push({ state, sharedKey, localKey: localKeyOf(state, scope, propsKey) });
    }
    return wanted;
  }

  private scopeOf(set: ReadSet): KeyScope | undefined {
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
