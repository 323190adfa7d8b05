// Keys for what has no identity in another process.
import { getOrAdd } from '../util/maps';
import { processWide } from '../util/process-wide';
import { nextSequence } from '../util/sequence';

const numbers = processWide('object-numbers', () => new WeakMap<object, number>());

export function hasIdentity(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** An object's identity, or any other value. A symbol never gets the same key twice. */
export function identityKeyOf(value: unknown): string {
  if (hasIdentity(value)) return `@${getOrAdd(numbers, value, nextSequence)};`;
  if (typeof value === 'symbol') return `@${nextSequence()};`;
  const text = Object.is(value, -0) ? '-0' : String(value);
  return `${typeof value}${text.length}:${text}`;
}
