import type { ReactNode } from 'react';
import type { Props } from '../../cache/component-options';
import { getOrAdd } from '../../util/maps';
import type { HoleCause } from '../../telemetry/reasons';
import { processWide } from '../../util/process-wide';
import { isHandler, nameOfNoOp } from '../internals/handlers';
import { isElement, type Element } from '../internals/react';
import { comparesProp } from './comparisons';
import { PropsMapper } from './map-props';

/** Makes a hole of the component that is being called, if there is one. */
type Alarm = (cause: HoleCause) => void;

type AnyFunction = (...args: unknown[]) => unknown;

/** React's own checks in development read other fields of an element, but not these. */
const INSIDE_OF_ELEMENT = new Set<unknown>(['type', 'props', 'key', 'ref']);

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

/** What each spy stands for. Inside another recording, that may be a spy too. */
const targets = processWide('spy-targets', () => new WeakMap<object, object>());

function originalOf(value: object): object {
  const target = targets.get(value);
  return target ? originalOf(target) : value;
}

/** The props to give a component that compares a handler or a slot, and why it must then run. */
interface Compared {
  props: Props;
  cause: HoleCause;
}

/** Gives a component props that tell when it uses a handler or looks inside a slot. */
export class PropSpies {
  /** Each element in a slot, by the spy that stands for it. */
  readonly slots = new Map<unknown, unknown>();

  /** By what each stands for. */
  private readonly handlers = new Map<unknown, AnyFunction>();
  private readonly handlerSpies = new Set<unknown>();
  private hasNoOps = false;
  private wrapper: PropsMapper | undefined;

  constructor(private readonly alarm: Alarm) {}

  readonly isSpy = (value: unknown): boolean =>
    this.handlerSpies.has(value) || this.slots.has(value);

  private get isEmpty(): boolean {
    return this.handlerSpies.size === 0 && this.slots.size === 0;
  }

  /** `areAllKeyed` says that the key tells a handler that does nothing from others. */
  wrap(props: Props, slotNames: readonly string[], areAllKeyed: boolean): Props {
    const wrapped = this.wrapSlots(props, slotNames);
    for (const [name, value] of Object.entries(props)) {
      if (isHandler(name, value)) wrapped[name] = this.wrapHandler(value as object, areAllKeyed);
    }
    return wrapped;
  }

  /** For a hit under `deep`, on which the component runs. */
  wrapSlots(props: Props, slotNames: readonly string[]): Props {
    const wrapped = { ...props };
    for (const name of slotNames) if (name in props) wrapped[name] = this.wrapSlot(props[name]);
    return wrapped;
  }

  /** Under `deep` any element may be skipped, so each handler in what a component returns gets a spy. */
  wrapOutput(node: ReactNode): ReactNode {
    this.wrapper ??= new PropsMapper((value, prop = '') => {
      const isCallback = isHandler(prop, value) || (prop === 'ref' && typeof value === 'function');
      if (isCallback) return this.wrapHandler(value, true);
      return this.slots.has(value) ? value : undefined;
    });
    return this.wrapper.map(node) as ReactNode;
  }

  /** For a hole: nothing in it is watched, so it gets the app's own values back. */
  unwrap(node: ReactNode): ReactNode {
    if (this.isEmpty) return node;
    // An outer recording's slot must not be looked into.
    const replace = (value: object): unknown => {
      if (this.isSpy(value)) return targets.get(value);
      return targets.has(value) ? value : undefined;
    };
    return new PropsMapper(replace).map(node) as ReactNode;
  }

  /** A spy is not `===` to what it stands for, and no key says which handler or element it is. */
  findCompared({ type, props }: Element): Compared | undefined {
    if (this.isEmpty && !this.hasNoOps) return undefined;
    let compared: Compared | undefined;
    for (const name in props) {
      const value = props[name];
      const isFunction = typeof value === 'function';
      const isGiven = this.isSpy(value) || (isFunction && nameOfNoOp(value) !== undefined);
      if (!isGiven || !comparesProp(type as object, name)) continue;
      compared ??= { props: { ...props }, cause: 'compares-handler' };
      compared.props[name] = originalOf(value as object);
      if (!isFunction) compared.cause = 'reads-slot';
    }
    return compared;
  }

  private wrapHandler(handler: object, keepsNoOp: boolean): unknown {
    if (this.handlerSpies.has(handler)) return handler;
    if (keepsNoOp && nameOfNoOp(handler) !== undefined) {
      this.hasNoOps = true;
      return handler;
    }
    return getOrAdd(this.handlers, handler, () => {
      const spy = spyOnUse(handler as AnyFunction, () => this.alarm('handler'));
      this.handlerSpies.add(spy);
      targets.set(spy, handler);
      return spy;
    });
  }

  private wrapSlot(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.wrapSlot(item));
    if (!isElement(value)) return value;
    const replace = (change: (element: unknown) => unknown): unknown => {
      const changed = change(value);
      return changed === value ? spy : this.wrapSlot(changed);
    };
    const spy: object = new Proxy(value, {
      get: (element, field) => {
        if (field === REPLACE_SLOT) return replace;
        if (INSIDE_OF_ELEMENT.has(field)) this.alarm('reads-slot');
        return Reflect.get(element, field);
      },
    });
    this.slots.set(spy, value);
    targets.set(spy, value);
    return spy;
  }
}
