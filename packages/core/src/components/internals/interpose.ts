import { useContext, type ReactNode } from 'react';
import { isThenable } from '../../util/thenable';
import type { Props } from '../../cache/component-options';
import type { HoleCause } from '../../telemetry/reasons';
import {
  callElement,
  IS_REACT_18,
  typeKindOf,
  reactNameOf,
  inPlaceOf,
  unwrap,
  type AnyContext,
  type Element,
} from './react';
import { unobserved } from './ambient';
import { own } from './own-elements';
import { getOrAdd } from '../../util/maps';

/** Stands between one component and React. */
export interface Visitor {
  /** Takes the element that is about to be called, without what wraps it, and gives the one to call. */
  prepare?(element: Element): Element;
  /** Runs a piece of the component's own code. */
  run<T>(work: () => T): T;
  /** Takes what the component returned, and gives what React is to render instead. */
  visit(output: ReactNode): ReactNode;
  /** The component does something that `run` and `visit` will not see. */
  stayLive(cause: HoleCause): void;
}

interface Instance {
  render(): ReactNode;
  componentWillMount?: unknown;
  UNSAFE_componentWillMount?: unknown;
}

interface ComponentClass {
  new (props: Props, context: unknown): Instance;
  contextType?: AnyContext;
  getDerivedStateFromProps?(props: Props, state: unknown): unknown;
}

const lazyLoads = new WeakSet<object>();

/** Whether `thrown` only says that a `lazy` component's code is on its way. */
export function isLazyLoad(thrown: unknown): boolean {
  return isThenable(thrown) && lazyLoads.has(thrown);
}

function isWrapper(element: Element): boolean {
  const kind = typeKindOf(element.type);
  return kind === 'memo' || kind === 'lazy';
}

function unwrapFully(element: Element): Element {
  try {
    let inner = element;
    // React's development build times the loading of a `lazy`.
    while (isWrapper(inner)) inner = unobserved(unwrap.bind(null, inner));
    return inner;
  } catch (thrown) {
    if (isThenable(thrown)) lazyLoads.add(thrown);
    throw thrown;
  }
}

function usesLegacyContext(type: object): boolean {
  return IS_REACT_18 && ('contextTypes' in type || 'childContextTypes' in type);
}

/** A class like `Original` whose instances pass through the visitor. React runs the lifecycle. */
function shimOf(Original: ComponentClass, visitor: Visitor): unknown {
  function Shim(props: Props, context: unknown): Instance {
    const instance = visitor.run(() => new Original(props, context));
    // Head managers use this method to write to module state.
    if (instance.componentWillMount || instance.UNSAFE_componentWillMount) {
      visitor.stayLive('legacy');
    }
    const render = instance.render.bind(instance);
    instance.render = () => visitor.visit(visitor.run(render));
    return instance;
  }
  Object.setPrototypeOf(Shim, Original);
  own(Shim, Original.name);
  Shim.prototype = Original.prototype;

  const derive = Original.getDerivedStateFromProps;
  if (derive) {
    const value = (props: Props, state: unknown): unknown =>
      visitor.run(() => derive(props, state));
    Object.defineProperty(Shim, 'getDerivedStateFromProps', { value });
  }
  return Shim;
}

function interceptClass(element: Element, visitor: Visitor): Element {
  const Original = element.type as unknown as ComponentClass;
  const { contextType } = Original;
  if (contextType) {
    // React reads a class's context itself, so the visitor can learn of it but not swap it.
    const shown = visitor.run(() => useContext(contextType));
    if (!Object.is(shown, useContext(contextType))) visitor.stayLive('context');
  }
  return inPlaceOf(element, shimOf(Original, visitor), element.props);
}

interface InterceptorProps {
  element: Element;
  visitor: Visitor;
}

function renderThrough({ element, visitor }: InterceptorProps): ReactNode {
  const target = isWrapper(element) ? visitor.run(() => unwrapFully(element)) : element;
  const kind = typeKindOf(target.type);
  if (kind !== 'function' && kind !== 'class' && kind !== 'forwardRef' && kind !== 'consumer') {
    visitor.stayLive('unknown-type');
    return target;
  }
  if (usesLegacyContext(target.type as object)) {
    visitor.stayLive('legacy');
    return target;
  }
  const called = visitor.prepare?.(target) ?? target;
  if (kind === 'class') return interceptClass(called, visitor);
  return visitor.visit(visitor.run(() => callElement(called)));
}

/** By the app's component. An interceptor is its own, so that a second recording reuses it. */
const interceptors = new WeakMap<object, object>();

/** It goes by the component's name, which React shows in stacks and hashes into action keys. */
function interceptorFor(type: object): object {
  return getOrAdd(interceptors, type, () => {
    // React calls a component without props to describe it in a stack.
    const interceptor = (props?: InterceptorProps): ReactNode => props && renderThrough(props);
    interceptors.set(interceptor, interceptor);
    return Object.defineProperty(interceptor, 'name', { get: () => reactNameOf(type) });
  });
}

/**
 * Renders a component element in its own place in the tree, through `visitor`. One component of
 * ours stands for one of the app's, so its hooks, contexts and ids are what they would have been.
 */
export function interpose(element: Element, visitor: Visitor): Element {
  return inPlaceOf(element, interceptorFor(element.type as object), { element, visitor });
}

/** The app's own element, also when `element` is one that `interpose` made. */
export function appElementOf(element: Element): Element {
  const isInterceptor = interceptors.get(element.type as object) === element.type;
  return isInterceptor ? appElementOf(element.props.element as Element) : element;
}
