// The app's classes whose instances count as data, such as an ORM's `Decimal`.
import { isDeepStrictEqual, types } from 'node:util';

export interface ClassOption {
  /** The class itself. An instance of a subclass is not one of it. */
  type: { readonly name: string; readonly prototype: object };
  /** Gives plain data that stands for all of an instance. It may hold other listed instances. */
  encode(value: object): unknown;
  /** Makes an equal instance from that. In TypeScript, give both parameters your own types. */
  decode(data: never): object;
}

export interface ListedClass extends ClassOption {
  /** What keys and the store call it. */
  name: string;
  decode(data: unknown): object;
}

/** Those of one cache. Plain data, since another copy of this package may have made it. */
export type Classes = readonly ListedClass[];

export const NO_CLASSES: Classes = [];

export function isInstance(value: unknown, { type }: ListedClass): value is object {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false;
  if (Object.getPrototypeOf(value) !== type.prototype) return false;
  // The classes that `Decimal.clone()` makes share a prototype, and each instance names its own.
  return !Object.hasOwn(value, 'constructor') || value.constructor === type;
}

export function classOf(value: object, classes: Classes): ListedClass | undefined {
  for (const listed of classes) if (isInstance(value, listed)) return listed;
  return undefined;
}

/** Whether `copy`, which `decode` gave, has the fields of `value`. Private ones cannot be seen. */
export function isRestored(value: object, copy: unknown, listed: ListedClass): boolean {
  if (!isInstance(copy, listed) || !isDeepStrictEqual(value, copy)) return false;
  // That leaves out the fields that are not enumerable.
  return Object.getOwnPropertyNames(value).length === Object.getOwnPropertyNames(copy).length;
}

/** These three end a sentence about an instance that is refused. */
export function whyUnlisted(value: object, classes: Classes): string {
  const problem = 'is a class instance that `classes` does not list';
  const alike = classes.find(({ type }) => {
    const isDerived = Object.prototype.isPrototypeOf.call(type.prototype, value);
    return isDerived || (type.name !== '' && value.constructor?.name === type.name);
  });
  return alike ? `${problem}: it is of a subclass or another copy of ${alike.name}` : problem;
}

export function notRestoredBy({ name }: ListedClass): string {
  return `does not come back the same from \`classes.${name}\``;
}

export function throwsIn({ name }: ListedClass): string {
  return `makes \`classes.${name}\` throw`;
}
