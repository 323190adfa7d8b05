// Reads of a request that show only on the web's own classes, because those hold a copy.
import { inspect } from 'node:util';
import { callersOf } from '../../request/call-sites';
import { currentReader, ownRequest } from '../../request/scope';
import type { RequestReader } from '../../request/state';
import { PARAMETER } from '../../telemetry/input-names';
import { intercept, interceptGetter, originalOf, type Interceptor } from '../../util/intercept';
import { missesUnderWay } from './request-watch';

/** The proxy's trap, and its caller. */
const FETCH_FRAMES = 2;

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

/** The requests that `headers` may be a copy of. No response or call has a request's `Host`. */
function readersOf(headers: unknown): RequestReader[] {
  const request = ownRequest();
  const candidates = request && !request.hasEnded ? [request.reader] : [...missesUnderWay];
  if (!candidates[0] || !(headers instanceof Headers)) return [];
  const host = originalOf(Headers.prototype.get).call(headers, 'host');
  return candidates.filter((reader): reader is RequestReader => reader?.host === host);
}

const reading: Interceptor = (original, headers, args) => {
  const result = original.apply(headers, args);
  for (const reader of readersOf(headers)) {
    reader.noteWatchedCopy();
    reader.read(String(args[0]).toLowerCase());
  }
  return result;
};

const listing: Interceptor = (original, headers, args) => {
  for (const reader of readersOf(headers)) reader.readAllHeaders();
  return original.apply(headers, args);
};

const changing: Interceptor = (original, headers, args) => {
  if (String(args[0]).toLowerCase() !== 'host') return original.apply(headers, args);
  const before = readersOf(headers);
  const result = original.apply(headers, args);
  const after = readersOf(headers);
  for (const reader of after) reader.noteWatchedCopy();
  // The copy can no longer be told from other headers.
  if (after.length === 0) for (const reader of before) reader.readAllHeaders();
  return result;
};

function isFetch(frame: NodeJS.CallSite): boolean {
  return /^node:.*undici fetch/.test(`${frame.getFileName()} ${frame.getFunctionName()}`);
}

/** `fetch` makes a `Request` and asks for its signal. So does one that a client kept before we came. */
const sending: Interceptor = (getSignal, request) => {
  const readers = readersOf((request as Request).headers);
  if (readers.length > 0 && callersOf(sending, FETCH_FRAMES).some(isFetch)) {
    for (const reader of readers) reader.readAllHeaders();
  }
  return getSignal.call(request);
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
  interceptGetter(Request.prototype, 'signal', sending);
}
