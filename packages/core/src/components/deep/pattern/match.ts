// Each function takes a position in the pattern, and gives the one after what it has matched.
import { types } from 'node:util';
import { hasRepeats } from '../../../keys/aliases';
import { isInstance, isRestored, type ListedClass } from '../../../keys/classes';
import { hidesData } from '../../../keys/hidden-data';
import { nameOfNoOp } from '../../internals/handlers';
import { isElement } from '../../internals/react';
import { hasSerial } from '../../internals/serials';
import { kindOfRef } from './copy';
import {
  ANY,
  ARRAY,
  CHILDREN,
  DATE,
  DICTIONARY,
  ELEMENT,
  EMPTY,
  HANDLER,
  IDENTITY,
  INSTANCE,
  NO_OP,
  OBJECT,
  SAME,
  SHELL,
  SLOT,
  SUBTREE,
  TEXT,
  tokenOfObject,
  type Pattern,
} from './pattern';

const NO_MATCH = -1;

/** The objects that were met so far, where aliases matter. */
type Met = object[] | undefined;

/** Receives the objects of all subtrees, where it matters whether a context holds them too. */
let allMet: object[] | undefined;

export function isType(type: unknown, token: unknown): boolean {
  return typeof token === 'number' ? hasSerial(type, token) : type === token;
}

function scanFields(pattern: Pattern, from: number, fields: object, met: Met): number {
  let left = pattern[from] as number;
  let at = from + 1;
  for (const name in fields) {
    if (left === 0 || pattern[at] !== name) return NO_MATCH;
    left -= 1;
    const value = (fields as Record<string, unknown>)[name];
    // Most values are strings, and this saves them a call.
    const isSameString = typeof value === 'string' && value === pattern[at + 1];
    at = isSameString ? at + 2 : scan(pattern, at + 1, value, met);
    if (at === NO_MATCH) return NO_MATCH;
  }
  return left === 0 ? at : NO_MATCH;
}

function scanItems(pattern: Pattern, from: number, items: unknown, met: Met): number {
  if (!Array.isArray(items) || items.length !== pattern[from]) return NO_MATCH;
  let at = from + 1;
  for (let index = 0; index < items.length && at !== NO_MATCH; index++) {
    at = scan(pattern, at, items[index], met);
  }
  return at;
}

function scanElement(pattern: Pattern, at: number, node: unknown, met: Met): number {
  if (!isElement(node) || !isType(node.type, pattern[at])) return NO_MATCH;
  if (node.key !== pattern[at + 1] || kindOfRef(node) !== pattern[at + 2]) return NO_MATCH;
  return scanFields(pattern, at + 3, node.props, met);
}

/** These two calls take a third of the time of `Reflect.ownKeys`. */
function hasOnlyNames(value: object, count: unknown): boolean {
  const { getOwnPropertyNames, getOwnPropertySymbols } = Object;
  return getOwnPropertyNames(value).length === count && getOwnPropertySymbols(value).length === 0;
}

/** Another visitor's look-alike may hide data that the recorded object did not have. */
function scanData(pattern: Pattern, from: number, value: unknown, met: Met): number {
  const kind = pattern[from];
  const at = from + 1;
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return NO_MATCH;
  if (tokenOfObject(value) !== kind) return NO_MATCH;
  met?.push(value);
  allMet?.push(value);
  const hasFields = kind === OBJECT || kind === DICTIONARY;
  if (!(hasFields && hasOnlyNames(value, pattern[at])) && hidesData(value)) return NO_MATCH;

  if (hasFields) return scanFields(pattern, at, value, met);
  if (kind === ARRAY) return scanItems(pattern, at, value, met);
  return Object.is((value as Date).getTime(), pattern[at]) ? at + 1 : NO_MATCH;
}

function scanInstance(pattern: Pattern, at: number, value: unknown, met: Met): number {
  const listed = pattern[at] as ListedClass;
  if (!isInstance(value, listed)) return NO_MATCH;
  met?.push(value);
  allMet?.push(value);
  const data = listed.encode(value);
  const end = scan(pattern, at + 1, data, met);
  return end !== NO_MATCH && isRestored(value, listed.decode(data), listed) ? end : NO_MATCH;
}

/** An object that the pattern has as two must not be one. */
function scanSubtree(pattern: Pattern, from: number, value: unknown): number {
  const met: object[] = [];
  const end = scan(pattern, from, value, met);
  return end === NO_MATCH || hasRepeats(met) ? NO_MATCH : end;
}

function scan(pattern: Pattern, from: number, value: unknown, met: Met): number {
  const token = pattern[from];
  const at = from + 1;
  if (typeof token !== 'symbol') return Object.is(token, value) ? at : NO_MATCH;
  switch (token) {
    case ELEMENT:
      return scanElement(pattern, at, value, met);
    case CHILDREN:
      return scanItems(pattern, at, value, met);
    case OBJECT:
    case ARRAY:
    case DICTIONARY:
    case DATE:
      return scanData(pattern, from, value, met);
    case HANDLER:
      return typeof value === 'function' && nameOfNoOp(value) === undefined ? at : NO_MATCH;
    case NO_OP:
      return typeof value === 'function' && nameOfNoOp(value) === pattern[at] ? at + 1 : NO_MATCH;
    case IDENTITY:
      return hasSerial(value, pattern[at]) ? at + 1 : NO_MATCH;
    case SUBTREE:
      return scanSubtree(pattern, at, value);
    case SHELL:
      if (!isElement(value) || !isType(value.type, pattern[at])) return NO_MATCH;
      return scan(pattern, at + 1, value.props.children, met);
    case ANY:
      return at;
    case EMPTY:
      return value === null || value === undefined || typeof value === 'boolean' ? at : NO_MATCH;
    case TEXT:
      return typeof value === 'string' || typeof value === 'number' ? at : NO_MATCH;
    case SLOT:
      return isElement(value) ? at : NO_MATCH;
    case SAME:
      return met === undefined || met[pattern[at] as number] === value ? at + 1 : NO_MATCH;
    case INSTANCE:
      return scanInstance(pattern, at, value, met);
    default:
      return token === value ? at : NO_MATCH;
  }
}

/** Whether `value` fits the pattern that begins at `from`. Its plain objects are added to `objects`. */
export function matches(pattern: Pattern, value: unknown, from = 0, objects?: object[]): boolean {
  const outer = allMet;
  allMet = objects;
  try {
    return scan(pattern, from, value, undefined) !== NO_MATCH;
  } catch {
    // A getter or a class of the app's has thrown, so it is left to React.
    return false;
  } finally {
    allMet = outer;
  }
}
