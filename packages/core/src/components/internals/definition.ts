import type { ElementType, ReactElement } from 'react';
import { jsx } from 'react/jsx-runtime';
import type { CachedOptions, Props } from '../../cache/component-options';
import { IS_REACT_18, makeElement, nameOf, sourceOf } from './react';
import { getOrAdd } from '../../util/maps';
import { processWide } from '../../util/process-wide';

/** One call of `cached()`. Its identity is the component's identity. */
export interface Definition {
  component: ElementType;
  options: CachedOptions;
  /** The component's own name and source text, which tell it from its namesakes in the shared tier. */
  source: string;
  /** Shared by all definitions with this name and source. */
  lookalikes: Lookalikes;
  /** An entry of a cache's `components` that `options` was made from, and so does not override it. */
  madeFrom?: object;
}

interface Lookalikes {
  first: WeakRef<object>;
  /** True once two components, such as two from one factory, cannot be told apart. */
  differ: boolean;
}

const lookalikesByIdentity = new Map<string, Lookalikes>();

const MAX_DEFINED_NAMES = 500;

/** The names that `cached()` has been given, for asking the store about them ahead of a render. */
export const definedNames = processWide('defined-names', () => new Set<string>());

export function define(component: ElementType, options: CachedOptions): Definition {
  const source = `${nameOf(component)}\n${sourceOf(component)}`;
  const identity = `${options.name}\n${source}`;
  if (definedNames.size < MAX_DEFINED_NAMES) definedNames.add(options.name);
  const reference = Object(component) as object;
  const create = (): Lookalikes => ({ first: new WeakRef(reference), differ: false });
  const lookalikes = getOrAdd(lookalikesByIdentity, identity, create);
  if (lookalikes.first.deref() !== reference) lookalikes.differ = true;
  return { component, options, source, lookalikes };
}

const TAKES_PROPS_AS_THEY_ARE = !IS_REACT_18 && !('_store' in jsx('i', {}));

/** The element that the app would have made without our wrapper. `ref` is for React 18. */
export function plainElement(component: ElementType, props: Props, ref?: unknown): ReactElement {
  // Only React 18 and development builds do anything to the props on the way.
  if (TAKES_PROPS_AS_THEY_ARE) return makeElement(component, props);
  return jsx(component, ref ? { ...props, ref } : { ...props });
}
