import type { Props } from '../../cache/component-options';
import { getOrAdd } from '../../util/maps';
import type { HoleCause } from '../../telemetry/reasons';
import { isHandler } from '../key/props-key';
import { isElement, standIn, type Element } from '../internals/react';

/** Makes a hole of the component that is being called, if there is one. */
type Alarm = (cause: HoleCause) => void;

type AnyFunction = (...args: unknown[]) => unknown;

/** React's own checks in development read other fields of an element, but not these. */
const INSIDE_OF_ELEMENT = new Set<unknown>(['type', 'props', 'key', 'ref']);

/** An array in the props may hold itself. No pattern describes anything this deep. */
const MAX_DEPTH = 128;

/** A slot's spy has a method by this name, which replaces its element and raises no alarm. */
export const REPLACE_SLOT = Symbol.for('ssr-cache.replace-slot');

function spyOnUse(target: AnyFunction, onUse: () => void): AnyFunction {
  return new Proxy(target, {
    apply(original, receiver, args) {
      onUse();
      return Reflect.apply(original, receiver, args);
    },
    construct(original, args) {
      onUse();
      return Reflect.construct(original, args) as object;
    },
    get(original, field) {
      if (Object.hasOwn(original, field)) onUse();
      return Reflect.get(original, field);
    },
  });
}

/** Gives a component props that tell when it uses a handler or looks inside a slot. */
export class PropSpies {
  /** Each element in a slot, by the spy that stands for it. */
  readonly slots = new Map<unknown, unknown>();

  /** By what each stands for. */
  private readonly handlers = new Map<unknown, AnyFunction>();
  private readonly handlerSpies = new Set<unknown>();
  /** Props that have their spies. */
  private readonly wrappedProps = new Set<Props>();

  constructor(private readonly alarm: Alarm) {}

  readonly isSpy = (value: object): boolean =>
    this.handlerSpies.has(value) || this.slots.has(value);

  /** For a hit under `deep`, on which the component runs. */
  wrapSlots(props: Props, slotNames: readonly string[]): Props {
    const wrapped = { ...props };
    for (const name of slotNames) if (name in props) wrapped[name] = this.wrapSlot(props[name]);
    return wrapped;
  }

  /** Under `deep` any element may be skipped, so each handler in what a component returns gets a spy. */
  wrapOutput(node: unknown, depth = 0): unknown {
    if (typeof node !== 'object' || node === null || depth > MAX_DEPTH) return node;
    if (this.slots.has(node)) return node;
    if (isElement(node)) return this.wrapElement(node, depth + 1);
    if (!Array.isArray(node)) return node;
    const items = node.map((item) => this.wrapOutput(item, depth + 1));
    return items.every((item, at) => Object.is(item, node[at])) ? node : items;
  }

  private wrapElement(element: Element, depth: number): Element {
    let { props } = element;
    if (this.wrappedProps.has(props)) return element;
    for (const [name, value] of Object.entries(props)) {
      const isCallback = isHandler(name, value) || (name === 'ref' && typeof value === 'function');
      const wrapped = isCallback ? this.wrapHandler(value) : this.wrapOutput(value, depth);
      if (!Object.is(wrapped, value)) props = { ...props, [name]: wrapped };
    }
    this.wrappedProps.add(props);
    return props === element.props ? element : standIn(element, element.type, props);
  }

  private wrapHandler(handler: unknown): unknown {
    if (this.handlerSpies.has(handler)) return handler;
    const create = (): AnyFunction => spyOnUse(handler as AnyFunction, () => this.alarm('handler'));
    const spy = getOrAdd(this.handlers, handler, create);
    this.handlerSpies.add(spy);
    return spy;
  }

  wrap(props: Props, slotNames: readonly string[]): Props {
    const wrapped = { ...props };
    for (const [name, value] of Object.entries(props)) {
      if (isHandler(name, value)) {
        wrapped[name] = this.wrapHandler(value);
      } else if (slotNames.includes(name)) {
        wrapped[name] = this.wrapSlot(value);
      }
    }
    return wrapped;
  }

  private wrapSlot(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.wrapSlot(item));
    if (!isElement(value)) return value;
    const replace = (change: (element: unknown) => unknown): unknown => {
      const changed = change(value);
      return changed === value ? spy : this.wrapSlot(changed);
    };
    const spy: unknown = new Proxy(value, {
      get: (element, field) => {
        if (field === REPLACE_SLOT) return replace;
        if (INSIDE_OF_ELEMENT.has(field)) this.alarm('reads-slot');
        return Reflect.get(element, field);
      },
    });
    this.slots.set(spy, value);
    return spy;
  }
}
