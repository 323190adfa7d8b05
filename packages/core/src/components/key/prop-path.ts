import type { Props } from '../../cache/component-options';
import { isObject } from '../../util/guards';
import { isBare } from '../../util/views';

/** The steps of a path such as `'product.sizes[0].name'`. */
export type PropPath = readonly string[];

export function parsePath(path: string): PropPath {
  const steps = path.split(/[.[\]]/).filter(Boolean);
  // V8 interns a property name, which makes every later lookup by it quicker.
  return steps.flatMap((step) => Object.keys({ [step]: true }));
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
  return isObject(value) && (Array.isArray(value) || isBare(value));
}

/** Changes values in a copy of some props. Each object on the way is copied once. */
export class PropsEditor {
  props: Props;
  /** The objects that have been replaced with copies. */
  readonly copied: object[] = [];

  constructor(private readonly original: Props) {
    this.props = original;
  }

  /** Says whether it could: it cannot if the path crosses a class instance. */
  set(path: PropPath, value: unknown): boolean {
    if (this.props === this.original) this.props = { ...this.original };
    let original = this.original;
    let copy = this.props;
    const last = path.length - 1;
    for (let depth = 0; depth < last; depth++) {
      const step = path[depth] as string;
      original = original[step] as Props;
      if (copy[step] === original) {
        if (!isCopyable(original)) return false;
        this.copied.push(original);
        copy[step] = Array.isArray(original) ? [...original] : { ...original };
      }
      copy = copy[step] as Props;
    }
    copy[path[last] as string] = value;
    return true;
  }
}
