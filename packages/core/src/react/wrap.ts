import { forwardRef, version, type ReactNode } from 'react';
import type { Props } from '../cache/component-options';
import { setupError } from '../util/errors';
import { processWide } from '../util/process-wide';

/** Every component that `wrap` has made. */
export const wrappers = processWide('wrappers', () => new WeakSet<object>());

export function checkComponent(component: unknown, caller: string): void {
  const isExotic = typeof component === 'object' && component !== null && '$$typeof' in component;
  if (typeof component === 'function' || (isExotic && !('props' in component))) return;
  throw setupError(`${caller}()`, 'takes a component, such as Card, and not an element or a tag.');
}

/** What makes a function or object a component of some kind, as against the app's own statics. */
const RESERVED = new Set<PropertyKey>([
  '$$typeof',
  '_debugInfo',
  '_init',
  '_ioInfo',
  '_payload',
  '_store',
  'arguments',
  'caller',
  'childContextTypes',
  'compare',
  'contextType',
  'contextTypes',
  'displayName',
  'getDerivedStateFromError',
  'getDerivedStateFromProps',
  'length',
  'name',
  'propTypes',
  'prototype',
  'render',
  'type',
]);

/** Copies the app's statics, those of a class's parents included. */
function copyStatics(from: object, to: object): void {
  const parent: unknown = Object.getPrototypeOf(from);
  // `Function.prototype` is the one function in the chain that has no `prototype`.
  if (typeof parent === 'function' && parent.prototype) copyStatics(parent, to);
  for (const name of Reflect.ownKeys(from)) {
    const descriptor = Object.getOwnPropertyDescriptor(from, name);
    if (descriptor && !RESERVED.has(name)) {
      Object.defineProperty(to, name, { ...descriptor, configurable: true });
    }
  }
}

/** A component that passes for `component`: it takes the same props and ref, and has its statics. */
export function wrap<C extends object>(
  component: C,
  displayName: string,
  render: (props: Props, ref: unknown) => ReactNode,
): C {
  // From React 19 on, `ref` is one of the props.
  const wrapper = version.startsWith('18.')
    ? forwardRef(render)
    : (props: Props) => render(props, null);
  copyStatics(component, wrapper);
  wrappers.add(wrapper);
  return Object.assign(wrapper, { displayName }) as unknown as C;
}
