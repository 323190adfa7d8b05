import type { Props } from '../../cache/component-options';
import { keyOf } from '../../keys/key-of';
import type { HoleCause } from '../../telemetry/reasons';
import { isHandler } from '../key/props-key';
import { isElement } from '../internals/react';

/** Makes a hole of the component that is being called, if there is one. */
type Alarm = (cause: HoleCause) => void;

type AnyFunction = (...args: unknown[]) => unknown;

/** React's own checks in development read other fields of an element, but not these. */
const INSIDE_OF_ELEMENT = new Set<unknown>(['type', 'props', 'key', 'ref']);

/** A slot's spy has a method by this name, which replaces its element and raises no alarm. */
export const REPLACE_SLOT = Symbol.for('ssr-cache.replace-slot');

function spyOnCalls(target: AnyFunction, onCall: () => void): AnyFunction {
  return new Proxy(target, {
    apply(original, receiver, args) {
      onCall();
      return Reflect.apply(original, receiver, args);
    },
    construct(original, args) {
      onCall();
      return Reflect.construct(original, args) as object;
    },
  });
}

/** Gives a component props that tell when it calls a handler or looks inside a slot. */
export class PropSpies {
  /** Each element in a slot, by the spy that stands for it. */
  readonly slots = new Map<unknown, unknown>();

  constructor(private readonly alarm: Alarm) {}

  wrap(props: Props, slotNames: readonly string[]): Props {
    const wrapped = { ...props };
    for (const [name, value] of Object.entries(props)) {
      if (isHandler(name, value)) {
        wrapped[name] = spyOnCalls(value as AnyFunction, () => this.alarm('handler'));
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

/** Adds to `fields` each field of a context's value that is read and that `counts`. */
export function spyOnFields(
  value: object,
  fields: Set<string>,
  counts: (field: string) => boolean,
  alarm: Alarm,
): object {
  const refuse = (): void => alarm('context');
  return new Proxy(value, {
    get(target, field) {
      const held: unknown = Reflect.get(target, field);
      if (typeof field === 'symbol' || !counts(field)) return held;
      if (typeof held !== 'function' && typeof keyOf(held) !== 'string') refuse();
      else fields.add(field);
      return typeof held === 'function' ? spyOnCalls(held as AnyFunction, refuse) : held;
    },
    has(target, field) {
      refuse();
      return Reflect.has(target, field);
    },
    ownKeys(target) {
      refuse();
      return Reflect.ownKeys(target);
    },
    set(target, field, held) {
      refuse();
      return Reflect.set(target, field, held);
    },
  });
}
