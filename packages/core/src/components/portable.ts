// A component entry as the shared tier holds it. Later releases must go on reading this format.
import type { Stored } from './entry';
import type { NamedUse } from './read-sets';
import { isPosition } from './template/positions';

const FORMAT = 1;

/** Lies under a key without contexts, and tells a new process which ones join the real key. */
export interface Pointer {
  reads: NamedUse[];
}

type Check = (value: unknown) => boolean;
type Fields = Record<string, unknown>;

const isString: Check = (value) => typeof value === 'string';
const isIndex: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;

function isListOf(value: unknown, check: Check): boolean {
  return Array.isArray(value) && value.every(check);
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

const isBlank: Check = (value) => Array.isArray(value) && isIndex(value[0]) && isPosition(value[1]);
const isPart: Check = (value) => isString(value) || isIndex(value) || isBlank(value);
const isImageProp: Check = (value) => !isObject(value) || isListOf(value, isPart);

function isShape(value: unknown): boolean {
  if (!isObject(value)) return value === null;
  if (Array.isArray(value)) return value.every(isShape);
  switch (value.kind) {
    case 'text':
      return isListOf(value.parts, isPart);
    case 'markup':
      return isListOf(value.parts, isPart) && isShape(value.inner);
    case 'ids':
      return isListOf(value.ids, isIndex) && isShape(value.child);
    default:
      return (
        value.kind === 'image' &&
        isObject(value.props) &&
        Object.values(value.props).every(isImageProp)
      );
  }
}

function isPlan(value: unknown): boolean {
  if (!isObject(value)) return value === null;
  if (value.kind === 'list') return isListOf(value.items, isPlan);
  if (!isString(value.label)) return false;
  if (value.kind === 'stored') return isShape(value.shape);
  return value.kind === 'open' && isListOf(value.ids, isIndex) && isPlan(value.child);
}

const isNamedUse: Check = (value) =>
  Array.isArray(value) && isString(value[0]) && isListOf(value[1] ?? [], isString);

export function toData(content: Stored | Pointer): unknown {
  return { format: FORMAT, ...content };
}

/** `undefined` for data that this release cannot read. */
export function fromData(data: unknown): Stored | Pointer | undefined {
  if (!isObject(data) || data.format !== FORMAT) return undefined;
  if (isListOf(data.reads, isNamedUse)) return { reads: data.reads as NamedUse[] };
  const isStored =
    isPlan(data.plan) &&
    isListOf(data.blanks, isBlank) &&
    isIndex(data.weight) &&
    typeof data.savesWork === 'boolean' &&
    typeof data.msPerElement === 'number';
  return isStored ? (data as unknown as Stored) : undefined;
}
