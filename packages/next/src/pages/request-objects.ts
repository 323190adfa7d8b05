// Watches the objects in which Next gives the app its request.
import { inspect } from 'node:util';
import { COOKIE, viewOf, type ReadReport } from '#core/adapter';
import { DRAFT_COOKIES } from '../cookies';

/** For `headers()`, which has one field behind all its methods. Says whether it is watched now. */
export function watchHeaders(headers: object, report: ReadReport): boolean {
  const values: unknown = Reflect.get(headers, 'headers');
  const view = viewOf(values, {
    read: (name) => report.read(name.toLowerCase()),
    check: (name) => report.check(name.toLowerCase()),
    list: (names) => report.list('', names),
  });
  return view !== values && Reflect.set(headers, 'headers', view);
}

/** The same for `cookies()`. Whoever uses its map in another way than by name may have seen all. */
export function watchCookies(cookies: object, report: ReadReport): boolean {
  const parsed: unknown = Reflect.get(cookies, '_parsed');
  if (!(parsed instanceof Map)) return false;
  const view = new Proxy(parsed, {
    get(map, key): unknown {
      if (key === 'get' || key === 'has') {
        return (name: string): unknown => {
          // Next looks for them itself. A request that has one skips the cache.
          if (!DRAFT_COOKIES.includes(name)) report.read(COOKIE + name);
          return map[key](name);
        };
      }
      report.list(COOKIE, []);
      const value: unknown = Reflect.get(map, key);
      return typeof value === 'function' ? value.bind(map) : value;
    },
  });
  // `util.inspect` would look behind the proxy.
  const show = function (this: object): object {
    report.list('', []);
    return this;
  };
  Reflect.defineProperty(cookies, inspect.custom, { value: show, configurable: true });
  return Reflect.set(cookies, '_parsed', view);
}

/** Gives a view of the Pages Router's `req.cookies`. */
export function watchParsedCookies(cookies: unknown, report: ReadReport): unknown {
  return viewOf(cookies, {
    read: (name) => report.read(COOKIE + name),
    check: (name) => report.check(COOKIE + name),
    list: () => report.list(COOKIE, []),
  });
}
