// A value is held as JSON, in the same form in memory and in a store, and each caller's is built from
// that. Strings, booleans, null, ordinary numbers and plain objects stand for themselves. All else is
// an array that starts with its type. docs/contributing/formats.md lists them.
import { hidesData } from '../keys/hidden-data';
import { builtInName, Unkeyable } from '../keys/key-of';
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
}

class Encoder {
  bytes = 0;
  hasReferences = false;
  private readonly numbers = new Map<object, number>();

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
    const type = prototype === Buffer.prototype ? 'Buffer' : prototype && builtInName(prototype);
    if (type === 'Buffer' || type === 'Uint8Array') {
      this.spend(1.5 * (value as Uint8Array).length);
      return [type, Buffer.from(value as Uint8Array).toString('base64')];
    }
    if (Array.isArray(value)) this.spend(0, value.length * SLOT_BYTES);
    const isKnown = type === null || ['Object', 'Array', 'Date', 'Map', 'Set'].includes(type);
    if (!isKnown) throw new Unkeyable('is a class instance');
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
    return type === null ? ['null-prototype', json] : json;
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

/** An `Unkeyable` says which part would not come back whole. */
export function takeSnapshot(value: unknown): Snapshot | Unkeyable {
  const encoder = new Encoder();
  try {
    // The round trip leaves no slice of a larger string.
    const json = JSON.parse(JSON.stringify(encoder.encode(value, 0))) as Json;
    return { json, hasReferences: encoder.hasReferences, bytes: encoder.bytes };
  } catch (problem) {
    return problem instanceof Unkeyable ? problem : new Unkeyable('throws when it is read');
  }
}

/** The objects built so far, in the order in which they were begun. */
type Built = unknown[] | undefined;

function begin<T>(object: T, built: Built): T {
  built?.push(object);
  return object;
}

/** `object` starts as a shallow copy of its JSON. */
function buildFields(object: Record<string, unknown>, built: Built): object {
  built?.push(object);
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
      return built?.[json[1] as number];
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

/** A value that shares nothing with any other. */
export function restore({ json, hasReferences }: Snapshot): unknown {
  return build(json, hasReferences ? [] : undefined);
}
