import type { Props } from '../model/component-options';
import { keyOf, labelOfField, MAX_KEY_DEPTH, MAX_KEY_LENGTH, Unkeyable } from '../model/keys';
import { MISSING, valueAt, type PropPath } from './prop-path';
import { isElement } from './react-internals';

const HANDLER_NAME = /^on[A-Z]/;

/** Handlers do nothing on the server, so only their presence can show in the markup. */
export function isHandler(name: string, value: unknown): boolean {
  return typeof value === 'function' && HANDLER_NAME.test(name);
}

function keyOfProp(name: string, value: unknown): string | Unkeyable {
  if (isHandler(name, value) || (name === 'ref' && value)) return 'H';
  const key = keyOf(value);
  if (typeof key !== 'string') key.path.unshift(name);
  return key;
}

function tooLarge(name: string): Unkeyable {
  const fault = new Unkeyable('is too large');
  fault.path.push(name);
  return fault;
}

export function keyOfAllProps(props: Props, slots: readonly string[]): string | Unkeyable {
  let key = 'A';
  for (const name in props) {
    const part = slots.includes(name) ? 'E' : keyOfProp(name, props[name]);
    if (typeof part !== 'string') return part;
    key += labelOfField(name) + part;
    if (key.length > MAX_KEY_LENGTH) return tooLarge(name);
  }
  return key;
}

export function keyOfPaths(props: Props, paths: readonly PropPath[]): string | Unkeyable {
  let key = 'P';
  for (const path of paths) {
    const value = valueAt(props, path);
    const part = value === MISSING ? '_' : keyOfProp(path.join('.'), value);
    if (typeof part !== 'string') return part;
    key += part;
  }
  return key;
}

/** A component can tell an element from text or an array without looking inside it. */
function shapeOfSlot(value: unknown, depth: number): string | Unkeyable {
  if (isElement(value)) return 'E';
  if (!Array.isArray(value)) return keyOf(value);
  if (depth > MAX_KEY_DEPTH) return new Unkeyable('is circular or too deep');
  let shape = '[';
  for (const item of value) {
    const part = shapeOfSlot(item, depth + 1);
    if (typeof part !== 'string') return part;
    shape += part;
    if (shape.length > MAX_KEY_LENGTH) return new Unkeyable('is too large');
  }
  return `${shape}]`;
}

export function keyOfSlots(props: Props, slots: readonly string[]): string | Unkeyable {
  let key = '';
  for (const name of slots) {
    const part = shapeOfSlot(props[name], 0);
    if (typeof part !== 'string') {
      part.path.unshift(name);
      return part;
    }
    key += part;
  }
  return key;
}
