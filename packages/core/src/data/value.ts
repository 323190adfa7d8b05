// A value is held as JSON, in the same form in memory and in a store, and each caller's is built from
// that. Strings, booleans, null, ordinary numbers and plain objects stand for themselves. All else is
// an array that starts with its type. docs/contributing/formats.md lists them.
import { isDeepStrictEqual } from 'node:util';
import { classOf, isInstance, isRestored } from '../keys/classes';
import { notRestoredBy, throwsIn, whyUnlisted } from '../keys/classes';
import type { Classes, ListedClass } from '../keys/classes';
import { hidesData } from '../keys/hidden-data';
import { builtInName, plainTypeOf, Unkeyable } from '../keys/key-of';
import { stringBytes } from '../util/strings';

const MAX_VALUE_BYTES = 8 * 1024 * 1024;
const MAX_VALUE_DEPTH = 64;

const SLOT_BYTES = 24;
const OBJECT_BYTES = 64;

type JsonObject = { [field: string]: Json };
type Json = string | number | boolean | null | Json[] | JsonObject;

export interface Snapshot {
  json: Json;
  /** Whether an object is in it twice. Only then are objects counted while it is built. */
  hasReferences: boolean;
  /** The memory that it retains. */
  bytes: number;
  /** What its instances are made with. It is not stored: each process has its own. */
  classes: Classes;
}

class Encoder {
  bytes = 0;
  hasReferences = false;
  /** By their numbers among the objects. */
  readonly instances = new Map<number, { value: object; listed: ListedClass }>();
  private readonly numbers = new Map<object, number>();

  constructor(private readonly classes: Classes) {}

  encode(value: unknown, depth: number): Json {
    this.spend(typeof value === 'string' ? SLOT_BYTES + stringBytes(value) : SLOT_BYTES);
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return value;
    this.spend(OBJECT_BYTES);
    if (typeof value === 'object') return this.encodeObject(value, depth);
    if (typeof value === 'number') return ['number', value === 0 ? '-0' : String(value)];
    if (typeof value === 'bigint') return ['bigint', this.encode(String(value), depth)];
    if (value === undefined) return ['undefined'];
    throw new Unkeyable(`is a ${typeof value}`);
  }

  private encodeObject(value: object, depth: number): Json {
    const number = this.numbers.get(value);
    if (number !== undefined) {
      this.hasReferences = true;
      return ['reference', number];
    }
    this.numbers.set(value, this.numbers.size);
    if (depth >= MAX_VALUE_DEPTH) throw new Unkeyable('is too deep');

    const prototype = Object.getPrototypeOf(value) as object | null;
    const type = plainTypeOf(prototype);
    if (type === undefined) return this.encodeInstance(value, prototype as object, depth);
    if (Array.isArray(value)) this.spend(0, value.length * SLOT_BYTES);
    if (hidesData(value)) throw new Unkeyable('is a proxy or has hidden fields');

    if (type === 'Date') return [type, String((value as Date).getTime())];
    if (type === 'Array') return this.encodeItems(type, value as unknown[], depth);
    if (type === 'Set') return this.encodeItems(type, [...(value as Set<unknown>)], depth);
    if (type === 'Map')
      return this.encodeItems(type, [...(value as Map<unknown, unknown>)].flat(), depth);
    const fields = Object.keys(value).map((field) => {
      this.spend(field.length);
      return [field, this.encodeField(value, field, depth)];
    });
    const json = Object.fromEntries(fields) as JsonObject;
    return type === 'Object' ? json : [type, json];
  }

  private encodeInstance(value: object, prototype: object, depth: number): Json {
    const type = prototype === Buffer.prototype ? 'Buffer' : builtInName(prototype);
    if (type === 'Buffer' || type === 'Uint8Array') {
      this.spend(1.5 * (value as Uint8Array).length);
      return [type, Buffer.from(value as Uint8Array).toString('base64')];
    }
    const listed = classOf(value, this.classes);
    if (!listed) throw new Unkeyable(whyUnlisted(value, this.classes));
    this.instances.set(this.numbers.size - 1, { value, listed });
    try {
      const data = listed.encode(value);
      return ['instance', this.encode(listed.name, depth), this.encode(data, depth + 1)];
    } catch (problem) {
      if (problem instanceof Unkeyable) throw problem.under('encode()');
      throw new Unkeyable(throwsIn(listed));
    }
  }

  private encodeItems(type: string, items: unknown[], depth: number): Json {
    const json: Json[] = [type];
    for (let at = 0; at < items.length; at++) json.push(this.encodeField(items, at, depth));
    return json;
  }

  private encodeField(holder: object, field: string | number, depth: number): Json {
    try {
      const descriptor = Object.getOwnPropertyDescriptor(holder, field);
      if (!descriptor) throw new Unkeyable('is a hole in an array');
      if (!('value' in descriptor)) throw new Unkeyable('is a getter');
      return this.encode(descriptor.value, depth + 1);
    } catch (problem) {
      throw problem instanceof Unkeyable ? problem.under(String(field)) : problem;
    }
  }

  /** `toCome` is sure to be spent later. */
  private spend(bytes: number, toCome = 0): void {
    this.bytes += bytes;
    if (this.bytes + toCome > MAX_VALUE_BYTES) throw new Unkeyable('is past the size limit');
  }
}

/** Builds the value once, as a hit would, and compares each instance in it with the original. */
function checkInstances({ json, classes }: Snapshot, { instances }: Encoder): void {
  const objects: unknown[] = [];
  const fault = (problem: string): Unkeyable => new Unkeyable(`holds an instance that ${problem}`);
  const checked = classes.map((listed) => ({
    ...listed,
    decode(data: unknown): object {
      try {
        return decodeWith(listed, data);
      } catch {
        throw fault(notRestoredBy(listed));
      }
    },
  }));
  build(json, { objects, classes: checked });
  for (const [number, { value, listed }] of instances) {
    const copy = objects[number] as object;
    // Only `encode` sees private fields.
    const isSame =
      isRestored(value, copy, listed) &&
      isDeepStrictEqual(listed.encode(value), listed.encode(copy));
    if (!isSame) throw fault(notRestoredBy(listed));
  }
}

/** An `Unkeyable` says which part would not come back whole. */
export function takeSnapshot(value: unknown, classes: Classes): Snapshot | Unkeyable {
  const encoder = new Encoder(classes);
  try {
    // The round trip leaves no slice of a larger string.
    const json = JSON.parse(JSON.stringify(encoder.encode(value, 0))) as Json;
    const snapshot = { json, hasReferences: encoder.hasReferences, bytes: encoder.bytes, classes };
    if (encoder.instances.size > 0) checkInstances(snapshot, encoder);
    return snapshot;
  } catch (problem) {
    return problem instanceof Unkeyable ? problem : new Unkeyable('throws when it is read');
  }
}

interface Built {
  /** Those built so far, in the order in which they were begun. */
  objects: unknown[] | undefined;
  classes: Classes;
}

function begin<T>(object: T, built: Built): T {
  built.objects?.push(object);
  return object;
}

/** `object` starts as a shallow copy of its JSON. */
function buildFields(object: Record<string, unknown>, built: Built): object {
  built.objects?.push(object);
  for (const field in object) {
    const json = object[field] as Json;
    if (typeof json === 'object' && json !== null) object[field] = build(json, built);
  }
  return object;
}

function buildItems(json: Json[], items: unknown[], built: Built): unknown[] {
  for (let at = 1; at < json.length; at++) items.push(build(json[at] as Json, built));
  return items;
}

function decodeWith(listed: ListedClass, data: unknown): object {
  const value = listed.decode(data);
  if (isInstance(value, listed)) return value;
  throw new TypeError(
    `ssr-cache: \`classes.${listed.name}.decode\` must give an instance of its \`type\`.`,
  );
}

function buildInstance(name: string, data: Json, built: Built): object {
  const { objects, classes } = built;
  const listed = classes.find((each) => each.name === name);
  if (!listed) throw new TypeError('ssr-cache: a stored value has a class that is not listed.');
  // Its number comes before those of the objects in its data.
  const number = (objects?.push(undefined) ?? 0) - 1;
  const value = decodeWith(listed, build(data, built));
  if (objects) objects[number] = value;
  return value;
}

function build(json: Json, built: Built): unknown {
  if (typeof json !== 'object' || json === null) return json;
  if (!Array.isArray(json)) return buildFields({ ...json }, built);
  const text = json[1] as string;
  switch (json[0]) {
    case 'Array':
      return buildItems(json, begin([], built), built);
    case 'Date':
      return begin(new Date(Number(text)), built);
    case 'undefined':
      return undefined;
    case 'number':
      return Number(text);
    case 'bigint':
      return BigInt(text);
    case 'Buffer':
      return begin(Buffer.from(text, 'base64'), built);
    case 'Uint8Array':
      return begin(new Uint8Array(Buffer.from(text, 'base64')), built);
    case 'null-prototype':
      return buildFields(Object.assign(Object.create(null) as JsonObject, json[1]), built);
    case 'reference':
      return built.objects?.[json[1] as number];
    case 'instance':
      return buildInstance(text, json[2] as Json, built);
    case 'Set': {
      const set = begin(new Set(), built);
      for (const item of buildItems(json, [], built)) set.add(item);
      return set;
    }
    case 'Map': {
      const map = begin(new Map(), built);
      const items = buildItems(json, [], built);
      for (let at = 0; at < items.length; at += 2) map.set(items[at], items[at + 1]);
      return map;
    }
    default:
      throw new TypeError('ssr-cache: a stored value has an unknown type.');
  }
}

/** A value that shares nothing with any other. It throws if a class's `decode` fails. */
export function restore({ json, hasReferences, classes }: Snapshot): unknown {
  return build(json, { objects: hasReferences ? [] : undefined, classes });
}
