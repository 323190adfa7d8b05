// A view is a copy of a plain object that reports each read by name. It is no Proxy, which
// `structuredClone` would refuse. Its fields are accessors, and its prototype notices absent names.
import { inspect } from 'node:util';
import { currentScope } from '../../request/scope';

export type Values = Record<PropertyKey, unknown>;

/** What a view stands for. */
export interface Source {
  values: Values;
  read(name: string): void;
  /** Called before `values` is changed. */
  willChange?(): void;
}

const MAX_DESCRIPTORS = 1000;

/** Its constructor gives back another object, so that a subclass adds its private field to that. */
class Returning {
  constructor(object: object) {
    return object;
  }
}

/** A private field shows in no listing or copy, and is quicker than a WeakMap. */
class Viewed extends Returning {
  readonly #source: Source;

  constructor(view: object, source: Source) {
    super(view);
    this.#source = source;
  }

  /** None for a clone that has only taken a view's prototype, as pino's `redact` makes. */
  static sourceOf(object: unknown): Source | undefined {
    if (typeof object !== 'object' || object === null) return undefined;
    return #source in object ? object.#source : Viewed.sourceOf(Object.getPrototypeOf(object));
  }
}

/** Views with the same names share their accessors, and so their shape in V8. */
const descriptors = new Map<string, PropertyDescriptor>();

function descriptorOf(name: string): PropertyDescriptor {
  let descriptor = descriptors.get(name);
  if (descriptor) return descriptor;
  descriptor = {
    enumerable: true,
    configurable: true,
    get(this: object) {
      const source = Viewed.sourceOf(this);
      source?.read(name);
      return source?.values[name];
    },
    set(this: object, value: unknown) {
      const source = Viewed.sourceOf(this);
      source?.willChange?.();
      if (source) source.values[name] = value;
      else Object.defineProperty(this, name, { value, writable: true });
    },
  };
  if (descriptors.size >= MAX_DESCRIPTORS) descriptors.clear();
  descriptors.set(name, descriptor);
  return descriptor;
}

/**
 * It passes for `Object.prototype`, as tests for a plain object ask. With `isBare` a view inherits
 * nothing from it.
 */
function createPrototype(isBare: boolean): object {
  const base = Object.prototype;
  const isInherited = (name: string | symbol): boolean =>
    typeof name !== 'string' || (!isBare && name in base);
  const prototype: object = new Proxy(base, {
    get(_base, name, receiver: object) {
      if (name === inspect.custom) return () => ({ ...receiver });
      if (receiver === prototype || isInherited(name)) return Reflect.get(base, name, receiver);
      Viewed.sourceOf(receiver)?.read(name as string);
      return undefined;
    },
    has(_base, name) {
      if (isInherited(name)) return name in base;
      // This trap is not told which view was asked.
      latest?.read(name as string);
      currentScope()?.reader?.readHeader(name as string, false);
      return false;
    },
    set(_base, name, value, receiver: object) {
      const isField = typeof name === 'string' && name !== '__proto__' && Viewed.sourceOf(receiver);
      if (!isField) return Reflect.set(base, name, value, receiver);
      Object.defineProperty(receiver, name, descriptorOf(name));
      return Reflect.set(receiver, name, value);
    },
  });
  return prototype;
}

const PLAIN_PROTOTYPE = createPrototype(false);
const BARE_PROTOTYPE = createPrototype(true);

/** The source of the view that was handed out last. */
let latest: Source | undefined;

export function isViewable(value: unknown): value is Values {
  if (typeof value !== 'object' || value === null || Viewed.sourceOf(value)) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return Object.isExtensible(value) && (!prototype || !Object.getPrototypeOf(prototype));
}

export function createView(source: Source): Values {
  const { values } = source;
  const view = Object.create(
    Object.getPrototypeOf(values) ? PLAIN_PROTOTYPE : BARE_PROTOTYPE,
  ) as Values;
  new Viewed(view, source);
  for (const name of Object.keys(values)) Object.defineProperty(view, name, descriptorOf(name));
  // HTTP/2 lists its sensitive headers under one.
  for (const symbol of Object.getOwnPropertySymbols(values)) view[symbol] = values[symbol];
  return view;
}

/** Call it each time a view is handed out. */
export function noteHandedOut(source: Source): void {
  latest = source;
}

/** A view cannot notice a `delete`. This carries them over to its source. */
export function applyDeletes(view: Values, source: Source): void {
  for (const name in source.values) {
    if (Object.hasOwn(view, name)) continue;
    source.willChange?.();
    delete source.values[name];
  }
}
