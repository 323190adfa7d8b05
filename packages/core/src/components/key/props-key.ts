import type { Props } from '../../cache/component-options';
import { keyOf, labelOfField, MAX_KEY_DEPTH, MAX_KEY_LENGTH, Unkeyable } from '../../keys/key-of';
import { MISSING, valueAt, type PropPath } from './prop-path';
import { isElement } from '../internals/react';

const HANDLER_NAME = /^on[A-Z]/;

/** Handlers do nothing on the server, so only their presence can show in the markup. */
export function isHandler(name: string, value: unknown): boolean {
  return typeof value === 'function' && HANDLER_NAME.test(name);
}

function keyOfProp(name: string, value: unknown): string | Unkeyable {
  if (isHandler(name, value) || (name === 'ref' && value)) return 'H';
  const key = keyOf(value);
  return typeof key === 'string' ? key : key.under(name);
}

export function keyOfAllProps(props: Props, slots: readonly string[]): string | Unkeyable {
  let key = 'A';
  for (const name in props) {
    const part = slots.includes(name) ? 'E' : keyOfProp(name, props[name]);
    if (typeof part !== 'string') return part;
    key += labelOfField(name) + part;
    if (key.length > MAX_KEY_LENGTH) return new Unkeyable('is too large').under(name);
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
    if (typeof part !== 'string') return part.under(name);
    key += part;
  }
  return key;
}
