// A Fetch request's headers as a plain object. A hit asks for a few by name, which servers answer
// far sooner than they list them all, so the object is filled as it is read.
import type { IncomingHttpHeaders } from 'node:http';
import { quietly } from '../watch/request-watch';
import { hostOf } from './request';

/** `Headers` throws for any other name, such as a pseudo-header's. */
const HEADER_NAME = /^[a-z\d!#$%&'*+.^_`|~-]+$/;

class Filler implements ProxyHandler<IncomingHttpHeaders> {
  /** Absent once all are copied. */
  private source: Headers | undefined;

  constructor(source: Headers) {
    this.source = source;
  }

  get(copy: IncomingHttpHeaders, name: string | symbol): unknown {
    const { source } = this;
    const known: unknown = Reflect.get(copy, name);
    if (known !== undefined || !source || typeof name !== 'string') return known;
    const value = HEADER_NAME.test(name) ? quietly(() => source.get(name)) : null;
    return value === null ? undefined : (copy[name] = value);
  }

  has(copy: IncomingHttpHeaders, name: string | symbol): boolean {
    return this.get(copy, name) !== undefined;
  }

  getOwnPropertyDescriptor(
    copy: IncomingHttpHeaders,
    name: string | symbol,
  ): PropertyDescriptor | undefined {
    this.get(copy, name);
    return Reflect.getOwnPropertyDescriptor(copy, name);
  }

  ownKeys(copy: IncomingHttpHeaders): (string | symbol)[] {
    quietly(() => this.source?.forEach((value, name) => (copy[name] ??= value)));
    this.source = undefined;
    // A page may be keyed on the list, so it must not show what was asked for first.
    return Object.keys(copy).sort();
  }
}

/** No read of the result is noted. Once it has been listed, no change to the request shows in it. */
export function headersOf(request: Request): IncomingHttpHeaders {
  const source = quietly(() => request.headers);
  const host = hostOf(request.url);
  const copy: IncomingHttpHeaders = { host: quietly(() => source.get('host')) ?? host };
  // The app takes its address from the URL, so the key must hold that one too.
  if (copy.host !== host) copy[':authority'] = host;
  return new Proxy(copy, new Filler(source));
}
