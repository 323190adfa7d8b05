// A view is a proxy of ours around a part of a request.
import { processWide } from './process-wide';

/** A subclass puts its fields on `object`. */
class Adopter {
  constructor(object: object) {
    return object;
  }
}

// A private field is found without springing a proxy's traps, and costs less than a `WeakMap`.
const Mark = processWide('view-mark', () => {
  return class extends Adopter {
    readonly #viewed: object;

    constructor(view: object, viewed: object) {
      super(view);
      this.#viewed = viewed;
    }

    static on(value: object): object | undefined {
      return #viewed in value ? value.#viewed : undefined;
    }
  };
});

export function markAsView(view: object, viewed: object): object {
  return new Mark(view, viewed);
}

/** The object behind a view, or `undefined` for any other value. */
export function viewedBy(value: unknown): object | undefined {
  return typeof value === 'object' && value !== null ? Mark.on(value) : undefined;
}

/** Whether `value` inherits from nothing but a root, such as the `Object.prototype` of any realm. */
export function isBare(value: object): boolean {
  return !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
}
