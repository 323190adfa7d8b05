const INTERCEPTION = Symbol.for('ssr-cache.interception');

export type Method = (this: unknown, ...args: unknown[]) => unknown;
export type Interceptor = (original: Method, receiver: unknown, args: unknown[]) => unknown;

interface Interception {
  original: Method;
  interceptor: Interceptor;
}

function interceptionOf(method: Method): Interception | undefined {
  return (method as { [INTERCEPTION]?: Interception })[INTERCEPTION];
}

/**
 * A function that passes for `original`, name and length included, but calls `interceptor`. A method
 * has one at a time: a test runner loads this package again for each file, and the newest takes over.
 */
function intercepted(original: Method, interceptor: Interceptor): Method {
  const known = interceptionOf(original);
  if (known) {
    known.interceptor = interceptor;
    return original;
  }
  const interception = { original, interceptor };
  return new Proxy(original, {
    apply: (target, receiver, args) => interception.interceptor(target, receiver, args),
    get: (target, name) => (name === INTERCEPTION ? interception : Reflect.get(target, name)),
  });
}

/** Puts `interceptor` before a method for the whole process. */
export function intercept(owner: object, name: PropertyKey, interceptor: Interceptor): void {
  Reflect.set(owner, name, intercepted(Reflect.get(owner, name) as Method, interceptor));
}

/** The same for a getter, if `owner` has one of that name. */
export function interceptGetter(owner: object, name: string, interceptor: Interceptor): void {
  const { get } = Object.getOwnPropertyDescriptor(owner, name) ?? {};
  if (get) Reflect.defineProperty(owner, name, { get: intercepted(get, interceptor) });
}

/** Tells `listener` of each call of one object's method, if it has that. */
export function watchCalls(owner: object, name: string, listener: (args: unknown[]) => void): void {
  const method = Reflect.get(owner, name) as Method | undefined;
  if (!method) return;
  const value: Method = (...args) => {
    listener(args);
    return method.apply(owner, args);
  };
  Object.defineProperty(owner, name, { value, writable: true, configurable: true });
}

export function originalOf<T>(method: T): T {
  return (interceptionOf(method as Method)?.original as T | undefined) ?? method;
}
