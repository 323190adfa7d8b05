// A `key` lets a call have arguments that are no data. An `AbortSignal` among them is its caller's alone.
import { types } from 'node:util';
import { isBare } from '../util/views';

/** As far as `load(id, { context: { request } })`. */
const MAX_DEPTH = 3;
/** A list that is longer holds data. */
const MAX_ITEMS = 16;

type Container = Record<string, unknown>;

function isContainer(value: object): boolean {
  return Array.isArray(value) ? value.length <= MAX_ITEMS : isBare(value);
}

/** `value` with what `replace` gives for each signal. Only what leads to a new signal is copied. */
function mapSignals(
  value: unknown,
  replace: (signal: AbortSignal) => AbortSignal,
  depth = 0,
): unknown {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return value;
  if (value instanceof AbortSignal) return replace(value);
  if (!isContainer(value)) {
    // A `Request`, or a framework's context. It cannot be copied, so it keeps its signal.
    const signal = signalOf(value);
    if (signal) replace(signal);
    return value;
  }
  let copy: Container | undefined;
  for (const field of depth <= MAX_DEPTH ? Object.keys(value) : []) {
    const old: unknown = Object.getOwnPropertyDescriptor(value, field)?.value;
    const mapped = mapSignals(old, replace, depth + 1);
    if (Object.is(mapped, old)) continue;
    copy ??= (Array.isArray(value) ? [...(value as unknown[])] : { ...value }) as Container;
    copy[field] = mapped;
  }
  return copy ?? value;
}

function signalOf(holder: object): AbortSignal | undefined {
  try {
    const { signal } = holder as Container;
    return signal instanceof AbortSignal ? signal : undefined;
  } catch {
    return undefined;
  }
}

export function signalsIn(args: unknown[]): AbortSignal[] {
  const signals: AbortSignal[] = [];
  mapSignals(args, (signal) => {
    signals.push(signal);
    return signal;
  });
  return signals;
}

/** For a load that outlives its caller. */
export function withNewSignals(args: unknown[]): unknown[] {
  return mapSignals(args, () => new AbortController().signal) as unknown[];
}

/** What `work` gives, or `undefined` as soon as one of the signals is aborted. */
export async function unlessAborted<T>(
  work: Promise<T>,
  signals: AbortSignal[],
): Promise<T | undefined> {
  let stop = (): void => {};
  const aborted = new Promise<undefined>((resolve) => (stop = () => resolve(undefined)));
  for (const signal of signals) signal.addEventListener('abort', stop);
  try {
    return await Promise.race([work, aborted]);
  } finally {
    for (const signal of signals) signal.removeEventListener('abort', stop);
  }
}
