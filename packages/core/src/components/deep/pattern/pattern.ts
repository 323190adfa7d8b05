// A pattern describes elements and plain data without holding any object of the app's. It is one
// flat array, for a tree of small objects costs more in cache misses than a small render does.
import { builtInName } from '../../../keys/key-of';
import { detach } from '../../../util/strings';
import { serialOf } from '../../internals/serials';

/** A token below, followed by its operands, or a primitive that stands for itself. */
export type Pattern = readonly unknown[];

export const ANY = Symbol('any');
/** `null`, `undefined` or a boolean. */
export const EMPTY = Symbol('empty');
/** Any string or number. */
export const TEXT = Symbol('text');
/** Any element. */
export const SLOT = Symbol('slot');
/** Any function but a named one that does nothing. */
export const HANDLER = Symbol('handler');
/** The name of such a one. */
export const NO_OP = Symbol('no-op');
/** The serial of a function or a component. */
export const IDENTITY = Symbol('identity');
/** The time. */
export const DATE = Symbol('date');
/** Its class among `classes`, and the data that it encodes to. */
export const INSTANCE = Symbol('instance');
/** The index of an object that was met before. */
export const SAME = Symbol('same');
/** The length, and each item. It is an array that React is to render. */
export const CHILDREN = Symbol('children');
/** The length, and each item. */
export const ARRAY = Symbol('array');
/** The number of fields, and each one's name and value. */
export const OBJECT = Symbol('object');
/** The same, for an object without a prototype. */
export const DICTIONARY = Symbol('dictionary');
/** The type, the key, the kind of React 18's ref, and the props as for an object. */
export const ELEMENT = Symbol('element');
/** The type and the children. The other props may be anything. */
export const SHELL = Symbol('shell');
/** A pattern in which `SAME` counts from zero again. */
export const SUBTREE = Symbol('subtree');

/** What stands for an element's type. */
export function tokenOfType(type: unknown): unknown {
  return typeof type === 'string' || typeof type === 'symbol' ? type : serialOf(type as object);
}

/** `undefined` for a class instance. */
export function tokenOfObject(value: object): symbol | undefined {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype) return OBJECT;
  if (prototype === Array.prototype) return ARRAY;
  if (prototype === null) return DICTIONARY;
  const name = builtInName(prototype);
  if (name === 'Object') return OBJECT;
  if (name === 'Array') return ARRAY;
  return name === 'Date' ? DATE : undefined;
}

const LONGEST_INTERNED = 200;

/** V8 interns a property name, and the app's literals then compare with it by their address. */
function ownString(text: string): string {
  if (text.length > LONGEST_INTERNED) return detach(text);
  return Object.keys({ __proto__: null, [detach(text)]: true })[0] as string;
}

/** A copy to keep, which holds no slice of a request's larger strings. */
export function detachPattern(pattern: Pattern): Pattern {
  return pattern.map((token) => (typeof token === 'string' ? ownString(token) : token));
}

export function areEqual(a: Pattern, b: Pattern): boolean {
  return a.length === b.length && a.every((token, at) => Object.is(token, b[at]));
}
