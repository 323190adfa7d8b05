import { types } from 'node:util';

/** Compilers put these on a module of plain data, such as translations. */
const MODULE_MARKS = new Set<PropertyKey>(['__esModule', Symbol.toStringTag]);

/** Whether a component could read more from `value` than a walk of its fields or items finds. */
export function hidesData(value: object): boolean {
  if (types.isProxy(value)) return true;
  const names = Reflect.ownKeys(value);
  // An array's named fields come after its indexes and `length`.
  if (Array.isArray(value)) return names.at(-1) !== 'length';
  if (types.isDate(value) || types.isMap(value) || types.isSet(value)) return names.length > 0;

  const isWalked = (name: PropertyKey): boolean =>
    typeof name === 'string' && Object.prototype.propertyIsEnumerable.call(value, name);
  return names.some((name) => !isWalked(name) && !MODULE_MARKS.has(name));
}
