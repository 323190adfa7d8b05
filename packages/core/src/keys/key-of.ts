import { createHash } from 'node:crypto';
import { classOf, isRestored, NO_CLASSES } from './classes';
import { notRestoredBy, throwsIn, whyUnlisted } from './classes';
import { hidesData } from './hidden-data';
import { getOrAdd } from '../util/maps';

/** Past these, a value is not keyed. They bound the time that keying can take. */
export const MAX_KEY_LENGTH = 256 * 1024;
export const MAX_KEY_DEPTH = 32;

/** V8 hashes a long string by its length alone, which would make lookups linear. */
const LONGEST_PLAIN_KEY = 2048;

export const TOO_LARGE = 'is too large';

/** Why a value has no key. `path` leads from the value to the part at fault. */
export class Unkeyable {
  readonly path: string[] = [];
  constructor(public problem: string) {}

  /** Says that the value lies under these further steps. */
  under(...steps: readonly string[]): this {
    this.path.unshift(...steps);
    return this;
  }

  describe(root: string): string {
    // The path of a cycle repeats up to the depth limit.
    const shown = [root, ...this.path].filter(Boolean).slice(0, 6);
    return `${shown.join('.')} ${this.problem}`;
  }
}

/** A value whose key is longer than this is keyed only once under a `KeyMemo`. */
const LARGE_KEY = 2048;

/** The objects in a value, in the order in which they were met. One may be there several times. */
export type ObjectList = readonly object[];

/** Those of the values that are keyed. A large value that is abridged has lists of its own. */
export type MetObjects = [object[], ...ObjectList[]];

/** The keys of large values that must not change while it is in use. */
export class KeyMemo {
  /** `size` is what the value takes of the limit on a key. */
  known: Map<unknown, { key: string; size: number; lists: ObjectList[] }> | undefined;
  /** How often a known key was used again. */
  reuses = 0;
  /** How many characters went into digests. */
  abridged = 0;

  /** With `abridges`, a large value stands in the key as its digest. */
  constructor(readonly abridges: boolean) {}
}

// Every encoding below starts with its own character and says where it ends, so that no two values
// share a key. A failure is left in `fault` and not thrown: bypassing must be quick too.
let remaining = 0;
let fault: Unkeyable | undefined;
let isStrict = false;
let listed = NO_CLASSES;
let memo: KeyMemo | undefined;
let met: MetObjects | undefined;

function fail(problem: string): string {
  fault = new Unkeyable(problem);
  return '';
}

// Joining strings is most of what a key costs, so the pieces that repeat are made once.
const STRING_STARTS = Array.from({ length: 256 }, (_, length) => `"${length}:`);
const fieldLabels = new Map<string, string>();
const MAX_FIELD_LABELS = 2048;
const LONGEST_KEPT_FIELD = 64;

/** What comes before a field's value in a key. */
export function labelOfField(field: string): string {
  let label = fieldLabels.get(field);
  if (label === undefined) {
    label = `${field.length}:${field}`;
    if (fieldLabels.size >= MAX_FIELD_LABELS) fieldLabels.clear();
    if (field.length <= LONGEST_KEPT_FIELD) fieldLabels.set(field, label);
  }
  return label;
}

function encode(value: unknown, depth: number): string {
  remaining -= typeof value === 'string' ? value.length + 4 : 4;
  if (remaining < 0) return fail(TOO_LARGE);
  switch (typeof value) {
    case 'string':
      if (memo && value.length > LARGE_KEY) return encodeOnce(value, depth, memo);
      return (STRING_STARTS[value.length] ?? `"${value.length}:`) + value;
    case 'number':
      return Object.is(value, -0) ? '#-0;' : `#${value};`;
    case 'boolean':
      return value ? 'T' : 'F';
    case 'undefined':
      return 'U';
    case 'bigint':
      return `B${value};`;
    case 'object':
      if (value === null) return 'N';
      met?.[0].push(value);
      return memo ? encodeOnce(value, depth, memo) : encodeObject(value, depth + 1);
    default:
      return fail(`is a ${typeof value}`);
  }
}

function encodeOnce(value: object | string, depth: number, within: KeyMemo): string {
  const known = within.known?.get(value);
  if (known) {
    within.reuses += 1;
    remaining -= known.size;
    if (remaining < 0) return fail(TOO_LARGE);
    if (within.abridges) met?.push(...known.lists);
    else for (const object of known.lists[0] ?? []) met?.[0].push(object);
    return known.key;
  }
  const before = remaining;
  const objectsBefore = met?.[0].length ?? 0;
  const listsBefore = met?.length ?? 0;
  const whole =
    typeof value === 'string' ? `"${value.length}:${value}` : encodeObject(value, depth + 1);
  if (fault || whole.length <= LARGE_KEY) return whole;
  const key = within.abridges ? abridge(whole) : whole;
  const lists = listsSince(objectsBefore, listsBefore, within);
  (within.known ??= new Map()).set(value, { key, size: before - remaining, lists });
  if (within.abridges) within.abridged += whole.length;
  return key;
}

/** The objects of the large value that has just been keyed. */
function listsSince(objects: number, lists: number, { abridges }: KeyMemo): ObjectList[] {
  if (!met) return [];
  if (!abridges) return [met[0].slice(objects)];
  if (met[0].length > objects) met.push(met[0].splice(objects));
  return met.slice(lists);
}

function encodeObject(value: object, depth: number): string {
  if (depth > MAX_KEY_DEPTH) return fail('is circular or too deep');
  const type = plainTypeOf(Object.getPrototypeOf(value) as object | null);
  if (type === undefined) return encodeInstance(value, depth);
  if (isStrict && !('$$typeof' in value) && hidesData(value)) {
    return fail('is a proxy or has hidden fields');
  }
  switch (type) {
    case 'Object':
      return encodeFields(value, depth);
    case 'Array':
      return encodeItems(value as unknown[], depth);
    case 'null-prototype':
      return `0${encodeFields(value, depth)}`;
    case 'Date':
      return `D${(value as Date).getTime()};`;
    case 'Map':
      return `M${encodeCollection(value as Map<unknown, unknown>, depth)}`;
    case 'Set':
      return `S${encodeCollection(value as Set<unknown>, depth)}`;
  }
}

/** Each is decoded too, on every lookup: an `encode` that rounds would give two values one key. */
function encodeInstance(value: object, depth: number): string {
  const own = classOf(value, listed);
  if (!own) return fail(whyUnlisted(value, listed));
  try {
    const data = own.encode(value);
    const key = `I${labelOfField(own.name)}${encode(data, depth)}`;
    if (fault) return within('encode()');
    return isRestored(value, own.decode(data), own) ? key : fail(notRestoredBy(own));
  } catch {
    return fail(throwsIn(own));
  }
}

const PLAIN_CLASSES = ['Object', 'Array', 'Date', 'Map', 'Set'] as const;

type PlainType = (typeof PLAIN_CLASSES)[number] | 'null-prototype';

/** What kind of plain data has this prototype, if any has. */
export function plainTypeOf(prototype: object | null): PlainType | undefined {
  if (prototype === Object.prototype) return 'Object';
  if (prototype === Array.prototype) return 'Array';
  if (prototype === null) return 'null-prototype';
  const name = builtInName(prototype);
  return PLAIN_CLASSES.find((plain) => plain === name);
}

const builtInNames = new WeakMap<object, string>();

/** The class's name if it is built in, also when it comes from another realm. */
export function builtInName(prototype: object): string {
  return getOrAdd(builtInNames, prototype, () => {
    // Its constructor is not the native one under Next, or while a component is recorded.
    if (prototype === Date.prototype) return 'Date';
    const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    const source = typeof owner === 'function' ? Function.prototype.toString.call(owner) : '';
    return /^function (\w+)\(\) \{ \[native code\] \}$/.exec(source)?.[1] ?? '';
  });
}

/** Fields keep their order, because a component can see it. */
function encodeFields(value: object, depth: number): string {
  let key = '{';
  for (const field in value) {
    if (field === '$$typeof') return fail('is a React element or type');
    remaining -= field.length;
    key += labelOfField(field) + encode((value as Record<string, unknown>)[field], depth);
    if (fault) return within(field);
  }
  return `${key}}`;
}

function encodeItems(items: readonly unknown[], depth: number): string {
  let key = '[';
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    key += encode(item, depth);
    if (fault) return within(String(index));
    if (item === undefined && !(index in items)) key += '_';
  }
  return `${key}]`;
}

function encodeCollection(items: Map<unknown, unknown> | Set<unknown>, depth: number): string {
  return items.size > remaining ? fail(TOO_LARGE) : encodeItems([...items], depth);
}

function within(step: string): string {
  fault?.under(step);
  return '';
}

/** A string that two values share only if they hold the same plain data, and instances of `classes`. */
export function keyOf(value: unknown, classes = NO_CLASSES): string | Unkeyable {
  // A getter may render, and so come back here.
  const outerRemaining = remaining;
  const outerListed = listed;
  remaining = MAX_KEY_LENGTH;
  listed = classes;
  try {
    const key = encode(value, 0);
    return fault ?? key;
  } catch {
    return new Unkeyable('throws when it is read');
  } finally {
    remaining = outerRemaining;
    listed = outerListed;
    fault = undefined;
  }
}

/**
 * While `work` runs, `keyOf` also refuses proxies and hidden fields. Looking for them is slow, so it
 * is done before something is stored, and not for each lookup.
 */
export function strictly<T>(work: () => T): T {
  const wasStrict = isStrict;
  isStrict = true;
  try {
    return work();
  } finally {
    isStrict = wasStrict;
  }
}

/**
 * While `work` runs, `keyOf` takes the keys of large values from `known` and adds to it, and adds
 * the objects that it meets to `objects`.
 */
export function remembering<T>(
  known: KeyMemo | undefined,
  objects: MetObjects | undefined,
  work: () => T,
): T {
  const outerMemo = memo;
  const outerMet = met;
  memo = known;
  met = objects;
  try {
    return work();
  } finally {
    memo = outerMemo;
    met = outerMet;
  }
}

/** A short stand-in for a key. UTF-16 keeps lone surrogates apart, which UTF-8 would not. */
export function digest(key: string): string {
  return createHash('sha256').update(key, 'utf16le').digest('base64url');
}

/** What stands for a long key inside another. */
export function abridge(key: string): string {
  return `~${digest(key)}`;
}

/** The key itself, or its digest if it is too long to look up quickly. */
export function compact(key: string): string {
  return key.length > LONGEST_PLAIN_KEY ? abridge(key) : key;
}
