import type { Props } from '../../cache/component-options';
import { isElement, MAX_SEARCHED_ITEMS, inPlaceOf, type Element } from '../internals/react';

/** No pattern describes anything this deep. */
const MAX_DEPTH = 128;

/** Gives what is to stand for a prop or an array's item, or `undefined` to have it searched. */
type Replace = (value: object, prop: string | undefined) => unknown;

/** Replaces values in the props of all the elements in a node. What holds none stays as it is. */
export class PropsMapper {
  /** Props that have been through it. */
  private readonly mappedProps = new Set<Props>();
  /** An array of data may hold itself, or another one many times over. */
  private readonly mappedArrays = new Map<unknown[], unknown[]>();

  constructor(private readonly replace: Replace) {}

  map(node: unknown): unknown {
    const mapped = this.mapValue(node, undefined, 0);
    if (this.mappedArrays.size > 0) this.mappedArrays.clear();
    return mapped;
  }

  private mapValue(value: unknown, prop: string | undefined, depth: number): unknown {
    if (Object(value) !== value || depth > MAX_DEPTH) return value;
    const replaced = this.replace(value as object, prop);
    if (replaced !== undefined) return replaced;
    if (isElement(value)) return this.mapElement(value, depth + 1);
    return Array.isArray(value) ? this.mapArray(value, depth + 1) : value;
  }

  private mapArray(array: unknown[], depth: number): unknown[] {
    if (array.length > MAX_SEARCHED_ITEMS) return array;
    const known = this.mappedArrays.get(array);
    if (known) return known;
    this.mappedArrays.set(array, array);
    const items = array.map((item) => this.mapValue(item, undefined, depth));
    if (items.every((item, at) => Object.is(item, array[at]))) return array;
    this.mappedArrays.set(array, items);
    return items;
  }

  private mapElement(element: Element, depth: number): Element {
    let { props } = element;
    if (this.mappedProps.has(props)) return element;
    for (const [name, value] of Object.entries(props)) {
      const mapped = this.mapValue(value, name, depth);
      if (!Object.is(mapped, value)) props = { ...props, [name]: mapped };
    }
    this.mappedProps.add(props);
    return props === element.props ? element : inPlaceOf(element, element.type, props);
  }
}
