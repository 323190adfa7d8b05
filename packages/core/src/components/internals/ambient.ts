// Tells when a component that is being recorded reads the clock or draws a random number.
import nodeCrypto from 'node:crypto';
import { callersOf } from '../../request/call-sites';
import { getOrAdd } from '../../util/maps';
import { processWide } from '../../util/process-wide';
import { isProduction } from '../../util/warn';

type Cause = 'clock' | 'random';
type Callable = (...args: unknown[]) => unknown;
type Undo = () => void;

interface State {
  /** Set while a recorded component's code runs. */
  onRead?: (cause: Cause) => void;
  /** The cache's own code is running, inside such a component. */
  isMuted: boolean;
  isInsideSource: boolean;
  /** Set while the functions are replaced. */
  undos?: Undo[];
  /** `performance.now` as it was before that. */
  timer?: () => number;
}

const state = processWide<State>('ambient', () => ({ isMuted: false, isInsideSource: false }));

/** Next wraps these functions too, and asks an `AsyncLocalStorage` of its own in each. */
export function isInsideAmbientSource(): boolean {
  return state.isInsideSource;
}

/** React's development build reads the clock when a component starts a render of its own. */
function isCalledByReact(trap: object | undefined): boolean {
  if (isProduction()) return false;
  const [caller] = callersOf(trap as Callable, 1);
  return /react-dom-server[\w.-]*\.development\.js/.test(caller?.getFileName() ?? '');
}

function read<T>(cause: Cause, trap: object | undefined, work: () => T): T {
  if (!state.onRead || state.isInsideSource) return work();
  if (!state.isMuted && !isCalledByReact(trap)) state.onRead(cause);
  state.isInsideSource = true;
  try {
    return work();
  } finally {
    state.isInsideSource = false;
  }
}

/** By the function that each stands for. */
const standIns = new WeakMap<object, unknown>();

/** `isRead` tells the calls that read the source from those that are given a time. */
function standInFor<F extends object>(
  source: F,
  cause: Cause,
  isRead?: (args: unknown[]) => boolean,
): F {
  const handler: ProxyHandler<F> = {
    apply(target, receiver, args: unknown[]) {
      const call = (): unknown => Reflect.apply(target as Callable, receiver, args);
      return isRead?.(args) === false ? call() : read(cause, handler.apply, call);
    },
    // Only `Date` is constructed, and it reads the clock when it is given nothing.
    construct(target, args: unknown[], newTarget) {
      const type = newTarget === standIns.get(target) ? target : newTarget;
      const make = (): object => Reflect.construct(target as Callable, args, type as Callable);
      return args.length > 0 ? make() : read(cause, handler.construct, make);
    },
  };
  return getOrAdd(standIns, source, () => new Proxy(source, handler)) as F;
}

/** What another party has put there meanwhile, such as a fake timer, stays. */
function replace(holder: object, name: string, value: unknown): Undo {
  const original: unknown = Reflect.get(holder, name);
  Reflect.set(holder, name, value);
  return () => {
    if (Reflect.get(holder, name) === value) Reflect.set(holder, name, original);
  };
}

function replaceMethod(
  object: object | undefined,
  name: string,
  cause: Cause,
  isRead?: (args: unknown[]) => boolean,
): Undo[] {
  let holder = object ?? null;
  while (holder && !Object.hasOwn(holder, name)) holder = Reflect.getPrototypeOf(holder);
  const method: unknown = holder && Reflect.get(holder, name);
  if (!holder || typeof method !== 'function') return [];
  return [replace(holder, name, standInFor(method, cause, isRead))];
}

const formatsNow = (args: unknown[]): boolean => args[0] === undefined;

/** `format` is a getter, which gives each formatter's own function. */
function replaceDateFormat(): Undo[] {
  const { prototype } = Intl.DateTimeFormat;
  const original = Object.getOwnPropertyDescriptor(prototype, 'format');
  const getFormat = original?.get;
  if (!getFormat) return [];
  function get(this: object): unknown {
    const format = getFormat?.call(this) as Callable;
    return state.onRead ? standInFor(format, 'clock', formatsNow) : format;
  }
  Reflect.defineProperty(prototype, 'format', { get });
  return [() => Reflect.defineProperty(prototype, 'format', original)];
}

function replaceFunctions(): Undo[] {
  const temporalNow = (globalThis as { Temporal?: { Now?: object } }).Temporal?.Now;
  const sources: [holder: object | undefined, names: string[], cause: Cause][] = [
    [Date, ['now'], 'clock'],
    [performance, ['now'], 'clock'],
    [process.hrtime, ['bigint'], 'clock'],
    [process, ['hrtime', 'uptime'], 'clock'],
    [temporalNow, Object.getOwnPropertyNames(temporalNow ?? {}), 'clock'],
    [Math, ['random'], 'random'],
    [nodeCrypto, ['randomUUID', 'randomBytes', 'randomInt', 'randomFillSync'], 'random'],
    [nodeCrypto.webcrypto, ['randomUUID', 'getRandomValues'], 'random'],
  ];
  const undos = replaceDateFormat();
  undos.push(...replaceMethod(Intl.DateTimeFormat.prototype, 'formatToParts', 'clock', formatsNow));
  for (const [holder, names, cause] of sources) {
    for (const name of names) undos.push(...replaceMethod(holder, name, cause));
  }
  return undos;
}

/** Puts the functions back. That is done once for a pass of React, and not for each component. */
export function releaseAmbient(): void {
  if (!state.undos || state.onRead) return;
  for (const undo of state.undos) undo();
  state.undos = undefined;
  state.timer = undefined;
}

const JEST_PROTECTION = Symbol.for('$$jest-protect-from-deletion');
const IS_UNDER_JEST = process.env.JEST_WORKER_ID !== undefined;

/** After a test file, Jest 30 empties whatever was assigned to a global, unless it has this mark. */
function protectFromJest(value: object): void {
  if (!(JEST_PROTECTION in value)) Reflect.defineProperty(value, JEST_PROTECTION, { value: [] });
}

/** Call it around one component's code. Returns the undoing. */
export function observeAmbient(onRead: (cause: Cause) => void): Undo | undefined {
  if (state.onRead) return undefined;
  if (!state.undos) {
    state.timer = performance.now.bind(performance);
    state.undos = replaceFunctions();
    void Promise.resolve().then(releaseAmbient);
  }
  state.onRead = onRead;

  // Code compares `Date` by identity, so it is replaced as briefly as can be, and in both places.
  const Original = Date;
  if (IS_UNDER_JEST) protectFromJest(Original);
  const { prototype } = Original;
  const { constructor } = prototype;
  const standIn = standInFor(Original, 'clock');
  const isReplaced = Reflect.set(globalThis, 'Date', standIn) && constructor === Original;
  if (isReplaced) Reflect.set(prototype, 'constructor', standIn);
  return () => {
    state.onRead = undefined;
    if (Date === standIn) globalThis.Date = Original;
    if (prototype.constructor === standIn) prototype.constructor = constructor;
  };
}

function withMuted<T>(isMuted: boolean, work: () => T): T {
  const wasMuted = state.isMuted;
  state.isMuted = isMuted;
  try {
    return work();
  } finally {
    state.isMuted = wasMuted;
  }
}

/** For the cache's own work, whose reads say nothing of the component around it. */
export function unobserved<T>(work: () => T): T {
  return withMuted(true, work);
}

/** For the app's code, where the cache's own work calls it. */
export function observed<T>(work: () => T): T {
  return withMuted(false, work);
}

/** `performance.now()`, for timing a component. */
export function ownNow(): number {
  return state.timer ? state.timer() : performance.now();
}
