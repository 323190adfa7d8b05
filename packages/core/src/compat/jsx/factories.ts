// React's element factories for the server: they note marked elements, and swap in wrappers.
import {
  createElement as createReactElement,
  Suspense,
  version,
  type ElementType,
  type ReactNode,
} from 'react';
import { typeKindOf, type Element } from '../../components/internals/react';
import { compatHook } from '../../cache/compat-hook';
import type { Props } from '../../cache/component-options';
import { asksForCache, withoutCacheProps, type CacheProps } from './marks';
import { wrapMarked, wrapMarkedInRoot, noteCreated, noteMarked } from './swap';
import { warnOfUnreached } from './unreached';

compatHook.renderHooks[version] = { begin: wrapMarkedInRoot, end: warnOfUnreached };

type Factory = (type: ElementType, props: Props, ...rest: unknown[]) => Element;

/** React renders these itself, so no code of the app's will look at their children's types. */
function isBuiltIn(type: unknown): boolean {
  if (typeof type === 'string' || typeof type === 'symbol') return true;
  return typeof type === 'object' && typeKindOf(type) === 'provider';
}

function withMarkedWrapped(props: Props, name: string, node: unknown): Props {
  if (typeof node !== 'object') return props;
  const wrapped = wrapMarked(node as ReactNode);
  return wrapped === node ? props : { ...props, [name]: wrapped };
}

function propsFor(type: unknown, given: Props): Props {
  let props = withoutCacheProps(given);
  if (!props || !isBuiltIn(type)) return props;
  if (type === Suspense) props = withMarkedWrapped(props, 'fallback', props.fallback);
  return withMarkedWrapped(props, 'children', props.children);
}

/** `factory` is the function that the app called. */
function noted(element: Element, given: CacheProps | null | undefined, factory: object): Element {
  if (typeof element.type === 'string') return element;
  if (given && asksForCache(given)) noteMarked(element, given.templatized, factory);
  noteCreated(element);
  return element;
}

/** For `jsx`, `jsxs` and `jsxDEV`, which find the children among the props. */
export function caching<F>(factory: F): F {
  const create = factory as Factory;
  const make: Factory = (type, props, key, isStatic, source, self) =>
    noted(create(type, propsFor(type, props), key, isStatic, source, self), props, make);
  return make as F;
}

const makeFromArguments: Factory = (type, props, ...given) => {
  const children = isBuiltIn(type)
    ? (given as ReactNode[]).map((child) => wrapMarked(child))
    : given;
  const create = createReactElement as unknown as Factory;
  return noted(create(type, propsFor(type, props), ...children), props, makeFromArguments);
};

/** Compilers import this from the `jsxImportSource` itself, for a `key` after a spread. */
export const createElement = makeFromArguments as unknown as typeof createReactElement;
