// Shows every way to look at one Fetch `Headers` object. All others stay as fast as they were.
import { inspect } from 'node:util';
import type { Method } from '../../util/intercept';
import { getOrAdd } from '../../util/maps';
import { quietly } from './request-watch';

export interface HeadersListener {
  read(name: string): void;
  readAllHeaders(): void;
  /** Before and after some code sets, appends or deletes a header. */
  willChange?(): void;
  noteChange?(): void;
}

const LISTENER = Symbol('ssr-cache.headers-listener');
type Watched = Headers & { [LISTENER]: HeadersListener };
type Report = (listener: HeadersListener, name: unknown) => void;

const CHANGING: PropertyKey[] = ['set', 'append', 'delete'];
const REPORTS: [methods: PropertyKey[], report: Report][] = [
  [['get', 'has'], (listener, name) => listener.read(String(name).toLowerCase())],
  [['getSetCookie'], (listener) => listener.read('set-cookie')],
  [CHANGING, (listener) => listener.noteChange?.()],
  [
    ['keys', 'values', 'entries', 'forEach', Symbol.iterator, inspect.custom],
    (listener) => listener.readAllHeaders(),
  ],
];

/** Each server has a class of its own. */
const prototypes = new WeakMap<object, object>();

function watchingPrototype(base: object): object {
  const prototype = Object.create(base) as object;
  for (const [methods, report] of REPORTS) {
    for (const name of methods.filter((each) => each in base)) {
      const isChanging = CHANGING.includes(name);
      const value = function (this: Watched, ...args: unknown[]): unknown {
        if (isChanging) this[LISTENER].willChange?.();
        const call = (): unknown => (Reflect.get(base, name) as Method).apply(this, args);
        // A lazy class looks into Node's request, which may be watched too. `forEach` runs app code.
        const result = name === 'forEach' ? call() : quietly(call);
        report(this[LISTENER], args[0]);
        return result;
      };
      Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
    }
  }
  return prototype;
}

export function watchFetchReads(headers: Headers, listener: HeadersListener): void {
  if (!(LISTENER in headers)) {
    const base = Object.getPrototypeOf(headers) as object;
    const prototype = getOrAdd(prototypes, base, () => watchingPrototype(base));
    Object.setPrototypeOf(headers, prototype);
  }
  (headers as Watched)[LISTENER] = listener;
}
