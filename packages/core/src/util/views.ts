import { types } from 'node:util';

/** A view is a proxy of ours around a part of a request. Under this key it gives that part. */
export const VIEWED = Symbol.for('ssr-cache.viewed');

/** The object behind a view, or `undefined` for any other value. */
export function viewedBy(value: unknown): object | undefined {
  return types.isProxy(value) ? (value as { [VIEWED]?: object })[VIEWED] : undefined;
}

/** Whether `value` inherits from nothing but a root, such as the `Object.prototype` of any realm. */
export function isBare(value: object): boolean {
  return !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
}
