// A framework that hands the app a Fetch `Request` copies the headers and the URL, so the app's
// reads show only on those classes.
import { currentScope, type RequestReader } from '../../request/scope';

const IS_WATCHED = Symbol.for('ssr-cache.watched');

type Method = (this: unknown, ...args: unknown[]) => unknown;

function observe(
  prototype: object,
  methods: string[],
  report: (reader: RequestReader, name: string, result: unknown) => void,
): void {
  if (IS_WATCHED in prototype) return;
  Object.defineProperty(prototype, IS_WATCHED, { value: true });
  for (const method of methods) {
    const original = Reflect.get(prototype, method) as Method;
    const observed = new Proxy(original, {
      apply(target, receiver, args: unknown[]) {
        const result = Reflect.apply(target, receiver, args);
        const reader = currentScope()?.reader;
        if (reader) report(reader, String(args[0]), result);
        return result;
      },
    });
    Reflect.set(prototype, method, observed);
  }
}

export function watchFetchClasses(): void {
  observe(Headers.prototype, ['get', 'has'], (reader, name, result) =>
    reader.readHeader(name.toLowerCase(), result as string | boolean | null),
  );
  observe(URLSearchParams.prototype, ['get', 'getAll', 'has'], (reader, name) =>
    reader.readParameter(name),
  );
}
