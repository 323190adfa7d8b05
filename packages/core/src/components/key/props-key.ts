import type { Props } from '../../cache/component-options';
import type { Classes } from '../../keys/classes';
import {
  keyOf,
  labelOfField,
  MAX_KEY_DEPTH,
  MAX_KEY_LENGTH,
  TOO_LARGE,
  Unkeyable,
} from '../../keys/key-of';
import { isObject } from '../../util/guards';
import type { TemplateValue } from '../plan/positions';
import { MISSING, valueAt, PropsEditor, type PropPath } from './prop-path';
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

function keyOfProp(name: string, value: unknown, classes: Classes): string | Unkeyable {
  if (isHandler(name, value)) return keyOfHandler(value as object);
  if (isUnsetRef(name, value)) return 'H';
  const key = keyOf(value, classes);
  return typeof key === 'string' ? key : key.under(name);
}

export function keyOfAllProps(
  props: Props,
  slots: readonly string[],
  classes: Classes,
): string | Unkeyable {
  let key = 'A';
  for (const name in props) {
    const part = slots.includes(name) ? 'E' : keyOfProp(name, props[name], classes);
    if (typeof part !== 'string') return part;
    key += labelOfField(name) + part;
    if (key.length > MAX_KEY_LENGTH) return new Unkeyable(TOO_LARGE).under(name);
  }
  return key;
}

export function keyOfPaths(
  props: Props,
  paths: readonly PropPath[],
  classes: Classes,
): string | Unkeyable {
  let key = 'P';
  for (const path of paths) {
    const value = valueAt(props, path);
    const part = value === MISSING ? '_' : keyOfProp(path.join('.'), value, classes);
    if (typeof part !== 'string') return part;
    key += part;
  }
  return key;
}

/** A component can tell an element from text or an array without looking inside it. */
function shapeOfSlot(value: unknown, depth: number, classes: Classes): string | Unkeyable {
  if (isElement(value)) return 'E';
  if (!Array.isArray(value)) return keyOf(value, classes);
  if (depth > MAX_KEY_DEPTH) return new Unkeyable('is circular or too deep');
  let shape = '[';
  for (const item of value) {
    const part = shapeOfSlot(item, depth + 1, classes);
    if (typeof part !== 'string') return part;
    shape += part;
    if (shape.length > MAX_KEY_LENGTH) return new Unkeyable(TOO_LARGE);
  }
  return `${shape}]`;
}

export function keyOfSlots(
  props: Props,
  slots: readonly string[],
  classes: Classes,
): string | Unkeyable {
  let key = '';
  for (const name of slots) {
    const part = shapeOfSlot(props[name], 0, classes);
    if (typeof part !== 'string') return part.under(name);
    key += part;
  }
  return key;
}

/** One render's props, parted into what is keyed and what is filled in. */
interface TemplateSplit {
  /** The props with `null` in place of each value that is filled in. */
  masked: Props;
  /** The objects that `masked` has copies of. */
  copied: object[];
  /** One for each path. It is empty where the value joins the key instead. */
  values: TemplateValue[];
  /** The type of each value that is filled in, and the key of each other one. */
  key: string;
}

/** A component may branch on a falsy value, and React writes no other types as text. */
function isFillable(value: unknown): value is TemplateValue {
  return Boolean(value) && (typeof value === 'string' || typeof value === 'number');
}

/** With `fills` off, every value joins the key: that is the fall back to plain keys. */
export function splitTemplate(
  props: Props,
  paths: readonly PropPath[],
  fills: boolean,
  classes: Classes,
): TemplateSplit | Unkeyable {
  const editor = new PropsEditor(props);
  const { copied } = editor;
  const split: TemplateSplit = { masked: props, copied, values: [], key: fills ? 'T' : 'V' };
  for (const path of paths) {
    const value = valueAt(props, path);
    if (fills && isFillable(value) && editor.set(path, null)) {
      split.masked = editor.props;
      split.values.push(value);
      split.key += typeof value === 'string' ? 's' : 'n';
      continue;
    }
    const key = value === MISSING ? '_' : keyOf(value, classes);
    if (typeof key !== 'string') return key.under(...path);
    split.values.push('');
    split.key += key;
  }
  return split;
}
