import { inspect, types } from 'node:util';
import { viewedBy } from '../util/views';

/** Compilers put these on a module of plain data, such as translations. */
const MODULE_MARKS = new Set<PropertyKey>(['__esModule', Symbol.toStringTag]);

/** `Reflect.ownKeys` makes a string of every index, which takes a second for three million. */
const LONG_ARRAY = 1000;
const WITHOUT_ITEMS = {
  maxArrayLength: 0,
  showHidden: true,
  depth: 0,
  customInspect: false,
  colors: false,
  compact: true,
  sorted: false,
  numericSeparator: false,
  breakLength: Infinity,
};

/** Only `inspect` can list an array's named fields without its indexes. */
function hasNamedFields(array: unknown[]): boolean {
  return !inspect(array, WITHOUT_ITEMS).endsWith(`more items, [length]: ${array.length} ]`);
}

/** Whether a component could read more from `value` than a walk of its fields or items finds. */
export function hidesData(value: object): boolean {
  if (types.isProxy(value) && !viewedBy(value)) return true;
  if (Array.isArray(value) && value.length > LONG_ARRAY) return hasNamedFields(value);
  const names = Reflect.ownKeys(value);
  // An array's named fields come after its indexes and `length`.
  if (Array.isArray(value)) return names.at(-1) !== 'length';
  if (types.isDate(value) || types.isMap(value) || types.isSet(value)) return names.length > 0;

  const isWalked = (name: PropertyKey): boolean =>
    typeof name === 'string' && Object.prototype.propertyIsEnumerable.call(value, name);
  return names.some((name) => !isWalked(name) && !MODULE_MARKS.has(name));
}
