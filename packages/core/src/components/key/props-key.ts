import type { Props } from '../../cache/component-options';
import {
  keyOf,
  labelOfField,
  MAX_KEY_DEPTH,
  MAX_KEY_LENGTH,
  TOO_LARGE,
  Unkeyable,
} from '../../keys/key-of';
import { isObject } from '../../util/guards';
import { MISSING, valueAt, type PropPath } from './prop-path';
import { isHandler, nameOfNoOp } from '../internals/handlers';
import { isElement } from '../internals/react';

function keyOfHandler(handler: object): string {
  const name = nameOfNoOp(handler);
  return name === undefined ? 'H' : `O${labelOfField(name)}`;
}

/** From React 19 on, `ref` is a prop like any other, and may hold data. */
function isUnsetRef(name: string, value: unknown): boolean {
  if (name !== 'ref') return false;
  if (!isObject(value)) return typeof value === 'function';
  return 'current' in value && (value.current ?? null) === null && Object.keys(value).length === 1;
}

function keyOfProp(name: string, value: unknown): string | Unkeyable {
  if (isHandler(name, value)) return keyOfHandler(value as object);
  if (isUnsetRef(name, value)) return 'H';
  const key = keyOf(value);
  return typeof key === 'string' ? key : key.under(name);
}

export function keyOfAllProps(props: Props, slots: readonly string[]): string | Unkeyable {
  let key = 'A';
  for (const name in props) {
    const part = slots.includes(name) ? 'E' : keyOfProp(name, props[name]);
    if (typeof part !== 'string') return part;
    key += labelOfField(name) + part;
    if (key.length > MAX_KEY_LENGTH) return new Unkeyable(TOO_LARGE).under(name);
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
    if (shape.length > MAX_KEY_LENGTH) return new Unkeyable(TOO_LARGE);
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
