// All that we take from React's inside: the hook dispatcher, ReactDOM's resource dispatcher and the
// shape of elements. The start-up probe turns component caching off if any of it has changed.
import * as React from 'react';
import * as ReactDOM from 'react-dom';
import type { Props } from '../../cache/component-options';

export type AnyContext = React.Context<unknown>;

export interface Element extends React.ReactElement<Props> {
  $$typeof: symbol;
  /** React 18 only. */
  ref?: unknown;
}

/** From 19 on, React hoists tags, preloads images, takes `ref` as a prop and drops defaultProps. */
export const IS_REACT_18 = React.version.startsWith('18.');

const ELEMENT = (React.createElement('i') as unknown as Element).$$typeof;
const CONTEXT = Symbol.for('react.context');
const PROVIDER = IS_REACT_18 ? Symbol.for('react.provider') : CONTEXT;
const CONSUMER = IS_REACT_18 ? CONTEXT : Symbol.for('react.consumer');
const FORWARD_REF = Symbol.for('react.forward_ref');
const MEMO = Symbol.for('react.memo');
const LAZY = Symbol.for('react.lazy');

/** The fields of every kind of element type, each present on its own kind only. */
interface TypeFields {
  $$typeof?: symbol;
  displayName?: string;
  defaultProps?: Props;
  prototype?: { isReactComponent?: unknown };
  type: unknown;
  render(props: Props, ref: unknown): React.ReactNode;
  _context?: AnyContext;
  _payload: { _result?: unknown };
  _init(payload: unknown): unknown;
}

type ComponentKind = 'function' | 'class' | 'forwardRef' | 'memo' | 'lazy' | 'consumer';
export type TypeKind = ComponentKind | 'host' | 'fragment' | 'provider' | 'suspense' | 'unknown';

const KINDS_BY_TAG = new Map<unknown, TypeKind>([
  [PROVIDER, 'provider'],
  [CONSUMER, 'consumer'],
  [FORWARD_REF, 'forwardRef'],
  [MEMO, 'memo'],
  [LAZY, 'lazy'],
]);

const KINDS_BY_SYMBOL = new Map<unknown, TypeKind>([
  [React.Fragment, 'fragment'],
  [React.StrictMode, 'fragment'],
  [React.Profiler, 'fragment'],
  [React.Suspense, 'suspense'],
]);

export function typeKindOf(type: unknown): TypeKind {
  const fields = type as TypeFields | undefined;
  if (typeof type === 'string') return 'host';
  if (typeof type === 'function') return fields?.prototype?.isReactComponent ? 'class' : 'function';
  if (typeof type === 'symbol') return KINDS_BY_SYMBOL.get(type) ?? 'unknown';
  return KINDS_BY_TAG.get(fields?.$$typeof) ?? 'unknown';
}

export function nameOf(type: unknown): string {
  if (typeof type === 'string') return type;
  if (typeof type === 'symbol') return type.description ?? '';
  const displayName = (type as TypeFields | undefined)?.displayName;
  if (typeof displayName === 'string') return displayName;
  if (typeof type === 'function') return type.name;
  const inner = innerTypeOf(type);
  return inner === undefined ? typeKindOf(type) : nameOf(inner);
}

/** The name that React itself gives a component, in stacks and in the path of an action's key. */
export function reactNameOf(type: unknown): string {
  const fields = type as TypeFields;
  switch (typeKindOf(type)) {
    case 'consumer':
      return `${contextOf(type).displayName || 'Context'}.Consumer`;
    case 'memo':
      return fields.displayName || reactNameOf(fields.type) || 'Memo';
    case 'forwardRef': {
      const inner = reactNameOf(fields.render);
      return fields.displayName || (inner ? `ForwardRef(${inner})` : 'ForwardRef');
    }
    case 'lazy':
      try {
        return reactNameOf(fields._init(fields._payload));
      } catch {
        // It is not loaded yet.
        return '';
      }
    default:
      return typeof type === 'function' ? fields.displayName || type.name : nameOf(type);
  }
}

/** What a node must go by for a plan to apply to it. */
export function labelOf(node: unknown): string {
  if (Array.isArray(node)) return `[${node.length}]`;
  return isElement(node) ? `<${nameOf(node.type)}>` : '';
}

/** What a `memo` or `forwardRef` wraps. */
function innerTypeOf(type: unknown): unknown {
  const kind = typeKindOf(type);
  if (kind === 'memo') return (type as TypeFields).type;
  return kind === 'forwardRef' ? (type as TypeFields).render : undefined;
}

/** A component's source text. For a `lazy` it is that of the function that loads it. */
export function sourceOf(type: unknown): string {
  if (typeof type === 'function') return Function.prototype.toString.call(type);
  const inner =
    typeKindOf(type) === 'lazy' ? (type as TypeFields)._payload._result : innerTypeOf(type);
  return inner === undefined ? nameOf(type) : sourceOf(inner);
}

/** The context of a provider or consumer type. */
export function contextOf(type: unknown): AnyContext {
  return (type as TypeFields)._context ?? (type as AnyContext);
}

/** A longer array is not searched for elements: a sparse one may have four billion slots. */
export const MAX_SEARCHED_ITEMS = 100_000;

export function isElement(node: unknown): node is Element {
  return typeof node === 'object' && (node as Element | null)?.$$typeof === ELEMENT;
}

/** An element without `createElement`'s copying and checks. React never asks it for a key. */
export function makeElement(type: unknown, props: object): Element {
  return { $$typeof: ELEMENT, type, key: null, ref: null, props } as Element;
}

/** An element that stands in `original`'s place, with its key and the state of its key check. */
export function inPlaceOf(original: Element, type: unknown, props: object): Element {
  return { ...original, type, props } as Element;
}

/** The element inside a `memo` or `lazy` one. A `lazy` that is not loaded throws its promise. */
export function unwrap(element: Element): Element {
  const outer = element.type as unknown as TypeFields;
  const type = outer.$$typeof === LAZY ? outer._init(outer._payload) : outer.type;
  return inPlaceOf(element, type, IS_REACT_18 ? withDefaults(type, element.props) : element.props);
}

export function withoutMemo(element: Element): Element {
  return typeKindOf(element.type) === 'memo' ? withoutMemo(unwrap(element)) : element;
}

export function withDefaults(type: unknown, props: Props): Props {
  const defaults = (type as TypeFields | undefined)?.defaultProps;
  if (!defaults) return props;
  const filled = { ...props };
  for (const name of Object.keys(defaults)) {
    if (filled[name] === undefined) filled[name] = defaults[name];
  }
  return filled;
}

const NO_LEGACY_CONTEXT = IS_REACT_18 ? Object.freeze({}) : undefined;

/** Calls a function, `forwardRef` or consumer element as React would. */
export function callElement(element: Element): React.ReactNode {
  const { type, props } = element;
  if (typeof type === 'function') {
    return (type as (props: Props, context: unknown) => React.ReactNode)(props, NO_LEGACY_CONTEXT);
  }
  if (typeKindOf(type) === 'consumer') {
    const show = props.children as (value: unknown) => React.ReactNode;
    return show(React.useContext(contextOf(type)));
  }
  const { render } = type as unknown as TypeFields;
  if (IS_REACT_18) return render(props, element.ref);
  const { ref = null, ...rest } = props;
  return render(rest, ref);
}

export type Dispatcher = Record<string, ((...args: unknown[]) => unknown) | undefined>;

interface Internals {
  __CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE?: { H: Dispatcher };
  __DOM_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE?: { d: Dispatcher };
  __SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED: {
    ReactCurrentDispatcher: { current: Dispatcher };
  };
}

const react = React as unknown as Internals;
const INTERNALS_19 = react.__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE;
const INTERNALS_18 = react.__SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED;

/** The hooks of the renderer that is at work. */
export function hookDispatcher(): Dispatcher {
  return INTERNALS_19?.H ?? INTERNALS_18.ReactCurrentDispatcher.current;
}

/** What `preload`, `preinit` and their kin call. React 18 has none. */
export function resourceDispatcher(): Dispatcher | undefined {
  const dom = ReactDOM as unknown as Internals;
  return dom.__DOM_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE?.d;
}

export const RESOURCE_METHODS: readonly string[] = ['D', 'C', 'L', 'm', 'X', 'S', 'M'];

export function isComponent(node: unknown): node is Element {
  return isElement(node) && !NO_COMPONENTS.has(typeKindOf(node.type));
}

const NO_COMPONENTS = new Set<TypeKind>(['host', 'fragment', 'provider', 'suspense', 'unknown']);

export function isContext(value: unknown): value is AnyContext {
  return (value as TypeFields | undefined)?.$$typeof === CONTEXT;
}
