// A handler may leave a value for the middleware around it, such as a title for a layout. A hit would
// leave none, so a page whose value is taken up cannot be stored.
import { isBare, viewedBy } from '../../util/views';

/** The values that a server keeps for one request, by their names. */
export type Values = Iterable<readonly [name: unknown, value: unknown]>;

/** A plain object, such as `locals`, is changed in place. */
function partsOf(value: unknown): unknown[] {
  const isRecord = typeof value === 'object' && value !== null && !viewedBy(value);
  const isOpen = isRecord && (isBare(value) || Array.isArray(value));
  if (!isOpen) return [value];
  // A getter may throw, or have an effect.
  const fields = Object.entries(Object.getOwnPropertyDescriptors(value));
  return [value, ...fields.flatMap(([name, field]): unknown[] => [name, field.value])];
}

/** Call it before the handler runs. The result gives the names of the values that have changed since. */
export function watchValues(valuesOf: () => Values): () => unknown[] {
  const before = new Map(Array.from(valuesOf(), ([name, value]) => [name, partsOf(value)]));
  const hasChanged = ([name, value]: readonly [unknown, unknown]): boolean => {
    const [old, parts] = [before.get(name) ?? [undefined], partsOf(value)];
    return old.length !== parts.length || parts.some((part, at) => !Object.is(part, old[at]));
  };
  return () => [...valuesOf()].filter(hasChanged).map(([name]) => name);
}

/** The same for the fields of `owner`. The result calls `onRead` when a changed one is read from then on. */
export function watchLeftFields(owner: object): (onRead: (name: string) => void) => void {
  const findChanged = watchValues(() => Object.entries(owner));
  return (onRead) => {
    for (const name of findChanged() as string[]) {
      let value: unknown = Reflect.get(owner, name);
      const get = (): unknown => {
        onRead(name);
        return value;
      };
      Reflect.defineProperty(owner, name, { get, set: (next: unknown) => (value = next) });
    }
  };
}
