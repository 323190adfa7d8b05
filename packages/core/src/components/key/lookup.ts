import { useContext } from 'react';
import { keyOfAliases } from '../../keys/aliases';
import type { ObjectList } from '../../keys/key-of';
import type { ComponentState } from './component-state';
import type { ContextUse, AnyObject } from '../internals/context-driver';
import { isObject } from '../../util/guards';
import { isDigest, type ContextKeys } from './context-keys';
import { objectsOfProps, type Instance, type Keyed } from './instance';
import { watchers } from '../internals/watch';
import type { SheetRequirement, Read } from '../plan/site';
import type { ComponentEntry } from '../plan/entry';
import type { AnyContext } from '../internals/react';
import type { ReadSet } from './read-sets';

/** The parts of a key that come from neither the component nor its props. */
export interface KeyScope {
  /** Tells static markup from markup that can be hydrated. */
  mode: string;
  set: ReadSet;
  /** The keys of the values of the set's contexts, and which objects they share with the props. */
  contexts: string;
}

export interface HeldEntry {
  entry: ComponentEntry;
  entryKey: string;
  scope: KeyScope;
}

export function memoryKeyOf(state: ComponentState, scope: KeyScope, propsKey: string): string {
  return state.keyPrefix + scope.mode + scope.set.prefix + scope.contexts + propsKey;
}

interface KeyedContext {
  value: unknown;
  key: string;
  /** Absent unless the value is a plain object. */
  objects: ObjectList | undefined;
}

/** Finds entries for one render. Its methods read contexts, so only a component may call them. */
export class Lookup {
  /** Of values that are taken not to change during a render: drivers', and very large ones. */
  private steadyKeys: Map<ContextUse, KeyedContext> | undefined;
  private lastScope: KeyScope | undefined;
  private lastPrefix = '';

  constructor(
    private readonly contextKeys: ContextKeys,
    readonly mode: string,
  ) {}

  find(instance: Instance, keyed: Keyed): HeldEntry | undefined {
    const { state } = instance;
    for (const set of state.readSets.all) {
      // The cards of a list share a scope, unless it takes contexts.
      if (set !== this.lastScope?.set || set.uses.length > 0) {
        const scope = this.scopeOf(set, instance, keyed);
        if (!scope) continue;
        this.lastScope = scope;
        this.lastPrefix = memoryKeyOf(state, scope, '');
      }
      const entryKey = this.lastPrefix + keyed.key;
      const entry = state.registry.entries.get(entryKey);
      if (entry) return { entry, entryKey, scope: this.lastScope };
    }
    return undefined;
  }

  /** The values of the contexts that an entry is keyed on, but for those that cannot change. */
  valuesOf({ set }: KeyScope): unknown[] {
    const small = set.uses.filter((use) => !use.driver && !this.steadyKeys?.has(use));
    return small.map(({ context }) => useContext(context));
  }

  readsHold(reads: readonly Read[]): boolean {
    for (const { use, key } of reads) if (this.keyContext(use)?.key !== key) return false;
    return true;
  }

  /** Says which of `objects` the contexts hold too. Call it only when the reads hold. */
  aliasesOf(objects: ObjectList, reads: readonly Read[]): string {
    const lists = reads.map(({ use }) => this.keyContext(use)?.objects);
    return keyOfAliases(
      lists.filter((list) => list !== undefined),
      [objects],
    );
  }

  /** Call it only when the reads hold. */
  needsHold(needs: readonly SheetRequirement[]): boolean {
    for (const { use, name, found } of needs) {
      if (use.driver?.lookUp?.(useContext(use.context) as AnyObject, name) !== found) return false;
    }
    return true;
  }

  /** The keys of contexts that the component is known to read. */
  contextKeysOf(
    { admission }: ComponentState,
    uses: readonly ContextUse[],
  ): Map<AnyContext, string> {
    const keys = new Map<AnyContext, string>();
    for (const use of uses) {
      const key = admission.volatile.has(use.context) ? undefined : this.keyContext(use)?.key;
      if (key !== undefined && !keys.has(use.context)) keys.set(use.context, key);
    }
    return keys;
  }

  scopeOf(set: ReadSet, instance: Instance, keyed: Keyed): KeyScope | undefined {
    let contexts = '';
    let lists: ObjectList[] | undefined;
    for (const use of set.uses) {
      const found = this.keyContext(use);
      if (!found) return undefined;
      contexts += found.key;
      if (found.objects) (lists ??= []).push(found.objects);
    }
    if (lists) contexts += keyOfAliases(lists, objectsOfProps(instance, keyed));
    return { mode: this.mode, set, contexts };
  }

  private keyContext(use: ContextUse): KeyedContext | undefined {
    const value = useContext(use.context);
    const known = this.steadyKeys?.get(use);
    const isKnown = known !== undefined && known.value === value;
    if (isKnown && !this.contextKeys.mutated.has(use.context)) return known;

    const objects: object[] = [];
    const key = this.contextKeys.keyOfValue(use, value, objects);
    if (key === undefined) return undefined;
    const found = { value, key, objects: objects.length > 0 ? objects : undefined };
    // An outer recording's stand-in must see which fields each inner component depends on.
    const isSteady = use.driver ? watchers.length === 0 : isDigest(key) || !isObject(value);
    if (isSteady) (this.steadyKeys ??= new Map()).set(use, found);
    return found;
  }
}
