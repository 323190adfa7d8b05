// The `this` of a cached method is one more argument.
import type { Classes } from '../keys/classes';
import { keyOf } from '../keys/key-of';
import type { AnyFunction } from '../request/call-sites';
import { hasIdentity, identityKeyOf } from './local-key';

const ARROW_FUNCTION = /^(async\s*)?(\(|[\w$]+\s*=>)/;
const MAY_USE_THIS = /\b(this|super|eval)\b|\[native code\]/;

/** Most cannot, and `catalog.getProduct()` must then share its results with `getProduct()`. */
export function usesReceiver(load: AnyFunction): boolean {
  const text = Function.prototype.toString.call(load);
  const isBound = load.name.startsWith('bound ');
  return !isBound && !ARROW_FUNCTION.test(text) && MAY_USE_THIS.test(text);
}

/** Its identity, since it may have private fields, and its own fields, since they may change. */
export function keyOfReceiver(receiver: unknown, classes: Classes): string {
  let key = identityKeyOf(receiver);
  for (const field of hasIdentity(receiver) ? Object.keys(receiver) : []) {
    const value: unknown = Object.getOwnPropertyDescriptor(receiver, field)?.value;
    key +=
      identityKeyOf(field) + identityKeyOf(typeof value === 'symbol' ? value.description : value);
    const contents = hasIdentity(value) ? keyOf(value, classes) : undefined;
    if (typeof contents === 'string') key += identityKeyOf(contents);
  }
  return key;
}
