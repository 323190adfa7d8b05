// React's element factories for the server: they note marked elements, and swap in wrappers.
import {
  createElement as createReactElement,
  Suspense,
  type ElementType,
  type ReactNode,
} from 'react';
import { kindOf, type Element } from '../../components/react-internals';
import { jsxRuntime } from '../../components/switch';
import type { Props } from '../../model/component-options';
import { asksForCache, withoutMarks, type Marks } from './marks';
import { adopt, adoptRoot, noteCreated, noteMarked } from './swap';
import { warnOfUnreached } from './unreached';

jsxRuntime.hooks = { begin: adoptRoot, end: warnOfUnreached };

type Factory = (type: ElementType, props: Props, ...rest: unknown[]) => Element;

/** React renders these itself, so no code of the app's will look at their children's types. */
function isBuiltIn(type: unknown): boolean {
  if (typeof type === 'string' || typeof type === 'symbol') return true;
  return typeof type === 'object' && kindOf(type) === 'provider';
}

function withAdopted(props: Props, name: string, node: unknown): Props {
  if (typeof node !== 'object') return props;
  const adopted = adopt(node as ReactNode);
  return adopted === node ? props : { ...props, [name]: adopted };
}

function propsFor(type: unknown, given: Props): Props {
  let props = withoutMarks(given);
  if (!props || !isBuiltIn(type)) return props;
  if (type === Suspense) props = withAdopted(props, 'fallback', props.fallback);
  return withAdopted(props, 'children', props.children);
}

/** `factory` is the function that the app called. */
function noted(element: Element, given: Marks | null | undefined, factory: object): Element {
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
  const children = isBuiltIn(type) ? (given as ReactNode[]).map((child) => adopt(child)) : given;
  const create = createReactElement as unknown as Factory;
  return noted(create(type, propsFor(type, props), ...children), props, makeFromArguments);
};

/** Compilers import this from the `jsxImportSource` itself, for a `key` after a spread. */
export const createElement = makeFromArguments as unknown as typeof createReactElement;
