import type { ElementType, ReactElement } from 'react';
import { jsx } from 'react/jsx-runtime';
import type { CachedOptions, Props } from '../../cache/component-options';
import { IS_REACT_18, makeElement, nameOf, sourceOf } from './react';
import { digest } from '../../keys/key-of';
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

/** Past this, as with names that are made at run time, further components stay in their process. */
const MAX_IDENTITIES = 10_000;
const lookalikesByIdentity = new Map<string, Lookalikes>();

function lookalikesOf(component: ElementType, identity: string): Lookalikes {
  const reference = Object(component) as object;
  const known = lookalikesByIdentity.get(identity);
  if (known) {
    if (known.first.deref() !== reference) known.differ = true;
    return known;
  }
  const isFull = lookalikesByIdentity.size >= MAX_IDENTITIES;
  const lookalikes = { first: new WeakRef(reference), differ: isFull };
  if (!isFull) lookalikesByIdentity.set(identity, lookalikes);
  return lookalikes;
}

const MAX_DEFINED_NAMES = 500;

/** The names that `cached()` has been given, for asking the store about them ahead of a render. */
export const definedNames = processWide('defined-names', () => new Set<string>());

/** For a component that no store will hold. */
export function defineUnlisted(component: ElementType, options: CachedOptions): Definition {
  const source = `${nameOf(component)}\n${sourceOf(component)}`;
  const lookalikes = lookalikesOf(component, digest(`${options.name}\n${source}`));
  return { component, options, source, lookalikes };
}

export function define(component: ElementType, options: CachedOptions): Definition {
  if (definedNames.size < MAX_DEFINED_NAMES) definedNames.add(options.name);
  return defineUnlisted(component, options);
}

const TAKES_PROPS_AS_THEY_ARE = !IS_REACT_18 && !('_store' in jsx('i', {}));

/** The element that the app would have made without our wrapper. `ref` is for React 18. */
export function plainElement(component: ElementType, props: Props, ref?: unknown): ReactElement {
  // Only React 18 and development builds do anything to the props on the way.
  if (TAKES_PROPS_AS_THEY_ARE) return makeElement(component, props);
  return jsx(component, ref ? { ...props, ref } : { ...props });
}
