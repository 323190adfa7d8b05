import type { Props } from '../model/component-options';

/** The steps of a path such as `'product.sizes[0].name'`. */
export type PropPath = readonly string[];

export function parsePath(path: string): PropPath {
  return path.split(/[.[\]]/).filter(Boolean);
}

/** Stands for a path that leads nowhere, which is not the same as one that leads to `undefined`. */
export const MISSING = Symbol('missing');

export function valueAt(props: Props, path: PropPath): unknown {
  let value: unknown = props;
  for (const step of path) {
    if (value === null || value === undefined) return MISSING;
    const next = (value as Props)[step];
    if (next === undefined && !(step in Object(value))) return MISSING;
    value = next;
  }
  return value;
}

/** Whether a spread copies all that there is to `value`. */
function isCopyable(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || Array.isArray(value)) return true;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A copy of `holder` with another value at `path`, or `undefined` if it crosses a class instance. */
export function withValueAt<T>(
  holder: T,
  path: PropPath,
  value: unknown,
  depth = 0,
): T | undefined {
  if (!isCopyable(holder)) return undefined;
  const step = path[depth] ?? '';
  let replacement = value;
  if (depth < path.length - 1) {
    replacement = withValueAt((holder as Props)[step], path, value, depth + 1);
    if (replacement === undefined) return undefined;
  }
  const copy = (Array.isArray(holder) ? [...holder] : { ...holder }) as Props;
  copy[step] = replacement;
  return copy as T;
}
