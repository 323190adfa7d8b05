import { basename } from 'node:path';

export type AnyFunction = (...args: never[]) => unknown;

/** The frames that led to the running call of `callee`, innermost first. It takes microseconds. */
export function callersOf(callee: AnyFunction, count: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  // `Reflect.set` does not throw where the built-ins are frozen.
  Reflect.set(Error, 'prepareStackTrace', (_error: Error, frames: NodeJS.CallSite[]) => frames);
  Reflect.set(Error, 'stackTraceLimit', count);
  try {
    Error.captureStackTrace(holder, callee);
    return Array.isArray(holder.stack) ? (holder.stack as NodeJS.CallSite[]) : [];
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** Without the folder, so that it is the same wherever a build is installed. */
export function placeOf(frame: NodeJS.CallSite): string {
  const file = basename(frame.getFileName() ?? '');
  return `${file}:${frame.getLineNumber()}:${frame.getColumnNumber()}`;
}
