import { forwardRef, version, type ReactNode } from 'react';
import type { Props } from '../cache/component-options';
import { setupError } from '../util/errors';
import { processWide } from '../util/process-wide';
import { copyStatics } from './statics';

/** Every component that `wrap` has made. */
export const wrappers = processWide('wrappers', () => new WeakSet<object>());

export function checkComponent(component: unknown, caller: string): void {
  const isExotic = typeof component === 'object' && component !== null && '$$typeof' in component;
  if (typeof component === 'function' || (isExotic && !('props' in component))) return;
  throw setupError(`${caller}()`, 'takes a component, such as Card, and not an element or a tag.');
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
