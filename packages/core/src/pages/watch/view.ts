// A view stands in for a part of a request, such as its headers, and reports every way to look at it.
import { callersOf, type AnyFunction } from '../../request/call-sites';
import { isBare, markAsView, viewedBy } from '../../util/views';
import { letViewsBeCloned } from './structured-clone';

// On loading, because a module may keep `structuredClone` before any cache is set up.
letViewsBeCloned();

export interface ViewListener {
  /** The value under `name` was asked for. */
  read(name: string): void;
  /** Whether there is such a field was asked, or its descriptor. */
  check(name: string): void;
  list(names: string[]): void;
  willChange?(): void;
}

let lastTrap: AnyFunction | undefined;

/** The file of the code that is looking at a view, if any is. It takes microseconds. */
export function viewerFile(): string | undefined {
  // A built-in such as `Object.keys` has a frame, and no file.
  const frames = lastTrap ? callersOf(lastTrap, 2) : [];
  return frames.flatMap((frame) => frame.getFileName() ?? [])[0];
}

class Traps implements ProxyHandler<object> {
  constructor(private readonly listener: ViewListener) {}

  get(target: object, name: string | symbol, receiver: unknown): unknown {
    lastTrap = this.get;
    // An inherited method is no part of the request.
    if (typeof name === 'string' && !(name in Object.prototype)) this.listener.read(name);
    return Reflect.get(target, name, receiver);
  }

  has(target: object, name: string | symbol): boolean {
    lastTrap = this.has;
    if (typeof name === 'string') this.listener.check(name);
    return Reflect.has(target, name);
  }

  getOwnPropertyDescriptor(target: object, name: string | symbol): PropertyDescriptor | undefined {
    lastTrap = this.getOwnPropertyDescriptor;
    if (typeof name === 'string') this.listener.check(name);
    return Reflect.getOwnPropertyDescriptor(target, name);
  }

  ownKeys(target: object): (string | symbol)[] {
    lastTrap = this.ownKeys;
    this.listener.list(Object.keys(target));
    return Reflect.ownKeys(target);
  }

  set(target: object, name: string | symbol, value: unknown, receiver: object): boolean {
    // An object that inherits from the view gets the field itself.
    if (viewedBy(receiver) !== target) return Reflect.set(target, name, value, receiver);
    this.listener.willChange?.();
    return Reflect.set(target, name, value);
  }

  defineProperty(target: object, name: string | symbol, descriptor: PropertyDescriptor): boolean {
    this.listener.willChange?.();
    return Reflect.defineProperty(target, name, descriptor);
  }

  deleteProperty(target: object, name: string | symbol): boolean {
    this.listener.willChange?.();
    return Reflect.deleteProperty(target, name);
  }
}

const NO_TRAPS: ProxyHandler<object> = {};

/** Gives `value` itself if it is a view already, or is not plain enough to work behind a proxy. */
export function viewOf<T>(value: T, listener: ViewListener): T {
  if (typeof value !== 'object' || value === null || viewedBy(value)) return value;
  // A class may have private fields, which a proxy cannot reach.
  if (!isBare(value) && !Array.isArray(value)) return value;
  // `util.inspect` looks behind one proxy without springing its traps.
  const view = new Proxy(new Proxy(value, new Traps(listener)), NO_TRAPS);
  return markAsView(view, value) as T;
}
