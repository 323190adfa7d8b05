import type { Props } from '../../cache/component-options';
import { keyOf } from '../../keys/key-of';
import type { ContextDriver } from '../internals/context-driver';
import { UNKNOWN, view } from '../internals/view';

/** True if this reader takes the field, but its markup cannot depend on it. */
export type IgnoresRead = (field: string, reader: { type: unknown; props: Props }) => boolean;

/** Stands in a key for a field that holds a function. */
const FUNCTION_FIELD = new Map([['function', true]]);

/**
 * Keys on just the fields of a value that a recording read. A component that calls one of its
 * functions, or reads a field that is not plain data, is a reader. Its keys go to the store.
 */
export function byFields(ignoresRead?: IgnoresRead): ContextDriver {
  return {
    matches: () => true,
    key(value, fields) {
      const held = fields.map((field) => value[field]);
      const key = keyOf(held.map((each) => (typeof each === 'function' ? FUNCTION_FIELD : each)));
      return typeof key === 'string' ? key : undefined;
    },
    standIn: (value, log) =>
      view(value, log, (field, held) => {
        if (log.element && ignoresRead?.(field, log.element)) return held;
        if (typeof held !== 'function' && typeof keyOf(held) !== 'string') return UNKNOWN;
        log.read(field);
        if (typeof held !== 'function') return held;
        return new Proxy(held, {
          apply(method, receiver, args) {
            log.refuse();
            return Reflect.apply(method, receiver, args);
          },
        });
      }),
  };
}
