import type { Classes } from '../../keys/classes';
import { keyOf, strictly } from '../../keys/key-of';
import type { AnyObject, Log } from './context-driver';

/** A field that a component may not take, without becoming a reader. */
export const UNKNOWN = Symbol('unknown');

/**
 * A stand-in for `target`. `show` gives what a recorded component gets for a field, or `UNKNOWN`.
 * To list the fields or to write to one makes a reader too.
 */
export function view(
  target: object,
  log: Log,
  show: (field: string, held: unknown) => unknown,
): object {
  // A proxy may not answer for a frozen object with anything but what that holds.
  const base = Object.isFrozen(target) ? { ...target } : target;
  function refused<T>(result: T): T {
    log.refuse();
    return result;
  }
  return new Proxy(base, {
    get(_base, field) {
      const held: unknown = Reflect.get(target, field);
      if (!log.element || (typeof field === 'symbol' && held === undefined)) return held;
      const shown = typeof field === 'string' ? show(field, held) : UNKNOWN;
      return shown === UNKNOWN ? refused(held) : shown;
    },
    has: (_base, field) => refused(field in target),
    ownKeys: () => refused(Reflect.ownKeys(base)),
    getOwnPropertyDescriptor: (_base, field) =>
      refused(Reflect.getOwnPropertyDescriptor(base, field)),
    set: (_base, field, held) => refused(Reflect.set(target, field, held)),
    deleteProperty: (_base, field) => refused(Reflect.deleteProperty(target, field)),
  });
}

/** `undefined` for anything but plain data and instances of `classes`. */
export function keyOfData(data: unknown, classes?: Classes): string | undefined {
  const key = strictly(() => keyOf(data, classes));
  return typeof key === 'string' ? key : undefined;
}

export function keyOfFields(value: AnyObject, fields: readonly string[]): string | undefined {
  return keyOfData(fields.map((field) => value[field]));
}

/** Lets a component take the fields that `isKeyed` names, and logs each. */
export function viewOfFields(
  value: object,
  log: Log,
  isKeyed: (field: string) => boolean,
  prefix = '',
): object {
  return view(value, log, (field, held) => {
    if (!isKeyed(field)) return UNKNOWN;
    log.read(prefix + field);
    return held;
  });
}
