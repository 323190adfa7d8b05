import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Method } from '../../util/intercept';
import { shortLived } from '../../util/short-lived';
import { linesOf, valueOf } from '../http/fields';

type HeaderArgument = OutgoingHttpHeaders | OutgoingHttpHeader[] | undefined | null;

/** Sees a response as the code behind the cache writes it, and may send another in its place. */
export interface ResponseListener {
  /** Whether an answer with this status is to be swapped for another. */
  replaces(status: number): boolean;
  /** Sets the other answer's status and headers, and gives its body. */
  replace(): Buffer;
  /** The app has set its headers, and earlier middleware's `write` or `end` is about to run. */
  headReady(chunk: unknown): void;
  /** Earlier middleware's `write` or `end` is about to run, or has returned. */
  forwarding(isRunning: boolean): void;
  /** Middleware behind the cache has a hook on `writeHead`, which is about to run. */
  lateHooks(): void;
  /** The headers are about to go out. They may still be changed. */
  head(): void;
  /** Earlier middleware has had its last word on the headers. */
  headSent(): void;
  data(chunk: string | Uint8Array, encoding: BufferEncoding | undefined): void;
  /** The client has yet to take what was written, and the app has been asked to wait. */
  full(): void;
  trailers(): void;
  /** Before and after earlier middleware's `end`. */
  ending(): void;
  end(): void;
}

function pairsOf(headers: NonNullable<HeaderArgument>): unknown[][] {
  if (!Array.isArray(headers)) return Object.entries(headers);
  if (Array.isArray(headers[0])) return headers as string[][];
  return headers.flatMap((name, index) => (index % 2 === 0 ? [[name, headers[index + 1]]] : []));
}

/** Once any header is set, Node 20's own `writeHead` keeps only the last of a repeated name. */
function setHeaders(res: ServerResponse, headers: HeaderArgument): void {
  const seen = new Set<string>();
  for (const [name, value] of pairsOf(headers ?? {}) as [string, OutgoingHttpHeader][]) {
    if (!name) continue;
    const earlier = seen.has(name.toLowerCase()) ? linesOf(res.getHeader(name)) : undefined;
    res.setHeader(name, earlier ? valueOf([...earlier, ...linesOf(value)]) : value);
    seen.add(name.toLowerCase());
  }
}

/** Calls `listener` once, just before the headers go out, with all of them set on `res`. */
export function onHead(res: ServerResponse, listener: () => void, after?: () => void): void {
  const original = res.writeHead as Method;
  let isFirst = true;
  res.writeHead = shortLived(function writeHead(this: ServerResponse, ...args: unknown[]) {
    if (!isFirst || res.headersSent) return original.apply(this, args);
    const [status, second, third] = args;
    setHeaders(res, (typeof second === 'string' ? third : (third ?? second)) as HeaderArgument);
    if (typeof second === 'string') res.statusMessage = second;
    res.statusCode = status as number;
    isFirst = false;
    listener();
    const result = original.call(this, res.statusCode);
    after?.();
    return result;
  }) as ServerResponse['writeHead'];
}

/** Adds a listener without using up one that the app counts on: Next warns at the limit. */
export function onClose(res: ServerResponse, listener: () => void): void {
  const limit = res.getMaxListeners();
  if (limit > 0) res.setMaxListeners(limit + 1);
  res.once('close', listener);
}

/** Shows `listener` all that is written to `res`, and passes it on at once. */
export function tapResponse(res: ServerResponse, listener: ResponseListener): void {
  const write = res.write as Method;
  const end = res.end as Method;
  let replacement: Buffer | undefined;
  let isEnded = false;
  /** Earlier middleware may call `res.write` from its own `end`. That is not the app writing. */
  let isForwarding = false;

  function announceLateHooks(): void {
    const hooked = res.writeHead as Method;
    res.writeHead = shortLived(function (this: ServerResponse, ...args: unknown[]) {
      if (!res.headersSent) listener.lateHooks();
      return hooked.apply(this, args);
    }) as ServerResponse['writeHead'];
  }

  function forward(method: Method, args: unknown[]): unknown {
    if (!res.headersSent) {
      listener.headReady(args[0]);
      if (res.writeHead !== ownWriteHead) announceLateHooks();
    }
    listener.forwarding((isForwarding = true));
    try {
      return method.apply(res, args);
    } finally {
      listener.forwarding((isForwarding = false));
    }
  }

  /** Node sends the headers from inside the first write, which is too late to hold that back. */
  function settleReplacement(): void {
    if (replacement || res.headersSent || !listener.replaces(res.statusCode)) return;
    // Hooks behind the cache come first. Without any, earlier middleware's `end` may still set headers.
    if (res.writeHead === ownWriteHead) replacement = listener.replace();
    else res.writeHead(res.statusCode);
  }

  function report([chunk, encoding]: unknown[]): void {
    if (typeof chunk !== 'string' && !ArrayBuffer.isView(chunk)) return;
    const named = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined;
    listener.data(chunk as string | Uint8Array, named);
  }

  const callbacksIn = (args: unknown[]): Method[] =>
    args.filter((arg): arg is Method => typeof arg === 'function');

  onHead(
    res,
    () => {
      if (replacement) return;
      if (!isForwarding && listener.replaces(res.statusCode)) replacement = listener.replace();
      else listener.head();
    },
    () => listener.headSent(),
  );
  const ownWriteHead = res.writeHead;

  // The second is HTTP/2's.
  for (const name of ['addTrailers', 'setTrailer']) {
    const methods = res as unknown as Record<string, Method | undefined>;
    const method = methods[name];
    if (!method) continue;
    methods[name] = shortLived((...args) => {
      if (!isForwarding) listener.trailers();
      return method.apply(res, args);
    });
  }

  res.write = shortLived(function (...args: unknown[]) {
    if (isForwarding || isEnded) return write.apply(res, args);
    settleReplacement();
    if (replacement) {
      for (const callback of callbacksIn(args)) process.nextTick(callback);
      return true;
    }
    const result = forward(write, args);
    report(args);
    if (result === false) listener.full();
    return result;
  }) as ServerResponse['write'];

  res.end = shortLived(function (...args: unknown[]) {
    if (isForwarding || isEnded) return end.apply(res, args);
    listener.ending();
    settleReplacement();
    const body = replacement?.length ? replacement : undefined;
    const result = forward(end, replacement ? [body, undefined, ...callbacksIn(args)] : args);
    isEnded = true;
    if (!replacement) report(args);
    listener.end();
    return result;
  }) as ServerResponse['end'];
}
