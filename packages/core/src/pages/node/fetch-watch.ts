// Reads of a request that show only on the web's own classes, because those hold a copy.
import { inspect } from 'node:util';
import { currentReader, type RequestReader } from '../../request/scope';
import { PARAMETER } from '../../telemetry/input-names';
import { intercept, originalOf, type Interceptor } from '../../util/intercept';

/** For the app that takes the query from `new URL(req.url)`. */
export function watchSearchParams(): void {
  for (const method of ['get', 'getAll', 'has']) {
    intercept(URLSearchParams.prototype, method, (original, receiver, args) => {
      const result = original.apply(receiver, args);
      currentReader()?.read(PARAMETER + String(args[0]));
      return result;
    });
  }
}

/** The request's reader, if `headers` are a copy of its own. No response or call has its `Host`. */
function readerOf(headers: unknown): RequestReader | undefined {
  const reader = currentReader();
  if (!reader?.host || !(headers instanceof Headers)) return undefined;
  return originalOf(Headers.prototype.get).call(headers, 'host') === reader.host
    ? reader
    : undefined;
}

const reading: Interceptor = (original, headers, args) => {
  const result = original.apply(headers, args);
  const reader = readerOf(headers);
  reader?.noteWatchedCopy();
  reader?.read(String(args[0]).toLowerCase());
  return result;
};

const listing: Interceptor = (original, headers, args) => {
  readerOf(headers)?.readAllHeaders();
  return original.apply(headers, args);
};

const changing: Interceptor = (original, headers, args) => {
  if (String(args[0]).toLowerCase() !== 'host') return original.apply(headers, args);
  const before = readerOf(headers);
  const result = original.apply(headers, args);
  const after = readerOf(headers);
  after?.noteWatchedCopy();
  // The copy can no longer be told from other headers.
  if (!after) before?.readAllHeaders();
  return result;
};

const fetching: Interceptor = (original, receiver, args) => {
  const [input, init] = args as [Partial<Request> | undefined, RequestInit | undefined];
  readerOf(init?.headers ?? input?.headers)?.readAllHeaders();
  return original.apply(receiver, args);
};

/** For a framework that copies the request's headers into a Fetch `Request`. */
export function watchFetchHeaders(): void {
  const { prototype } = Headers;
  for (const method of ['get', 'has']) intercept(prototype, method, reading);
  for (const method of ['set', 'append', 'delete']) intercept(prototype, method, changing);
  for (const method of ['keys', 'values', 'entries', 'forEach', inspect.custom]) {
    intercept(prototype, method, listing);
  }
  // While these two are one function, `new Request` copies without listing. Its copy is watched too.
  prototype[Symbol.iterator] = prototype.entries;
  intercept(globalThis, 'fetch', fetching);
}
