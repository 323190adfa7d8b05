// Tells whoever makes a result of each `AsyncLocalStorage` that its code reads, also after an `await`.
import { AsyncLocalStorage } from 'node:async_hooks';
import { isNotifying } from '../telemetry/reporter';
import { getOrAdd } from '../util/maps';
import { processWide } from '../util/process-wide';
import { callersOf, placeOf, type AnyFunction } from './call-sites';
import type { Dependencies, StorageObserver } from './dependencies';
import { currentScope, isOwnStorage } from './scope';
import { belongsToTracer } from './tracers';

export type Storage = AsyncLocalStorage<unknown>;

export interface StorageRead {
  storage: Storage;
  value: unknown;
  /** The file of the code that was first seen to read this storage. */
  readerFile: string;
  /** The files of the innermost frames of this read. It takes microseconds. */
  callerFiles(): string[];
}

interface FirstReader {
  file: string;
  place: string;
  isTracer: boolean;
}

/** What the patched methods work with. */
interface Hook {
  /** While there are none, a read costs one comparison. */
  watches: number;
  /** Node's `run` reads the storage that it enters, which tells the app nothing. */
  entering: Storage | undefined;
  onRead(storage: Storage, value: unknown, getStore: AnyFunction): void;
}

interface Known {
  readers: WeakMap<Storage, FirstReader>;
  isFrameworkRead?: (read: StorageRead) => boolean;
  onAnyRead?: () => void;
}

const HOOK = Symbol.for('ssr-cache.storage-hook');
const known = processWide<Known>('storage-readers', () => ({ readers: new WeakMap() }));

const READER_FRAMES = 10;

/** Others may have wrapped `getStore` too. */
function readersOf(getStore: AnyFunction): NodeJS.CallSite[] {
  const frames = callersOf(getStore, READER_FRAMES);
  const first = frames.findIndex((frame) => !frame.getFunctionName()?.endsWith('getStore'));
  return frames.slice(Math.max(0, first));
}

function findReader(storage: Storage, getStore: AnyFunction): FirstReader {
  const [frame] = readersOf(getStore);
  const file = frame?.getFileName() ?? '';
  const place = frame ? placeOf(frame) : 'an unknown place';
  return { file, place, isTracer: belongsToTracer(storage, file) };
}

function report(storage: Storage, value: unknown, getStore: AnyFunction): void {
  if (isOwnStorage(storage) || isNotifying()) return;
  known.onAnyRead?.();
  const observer = currentObserver();
  if (!observer) return;
  const reader = getOrAdd(known.readers, storage, () => findReader(storage, getStore));
  if (reader.isTracer) return;
  const callerFiles = (): string[] => readersOf(getStore).map((frame) => frame.getFileName() ?? '');
  if (known.isFrameworkRead?.({ storage, value, readerFile: reader.file, callerFiles })) return;
  observer.readStorage(storage, value);
}

function patch(prototype: Storage): Hook {
  const hook: Hook = { watches: 0, entering: undefined, onRead: report };
  const { getStore: read, run: enter } = prototype;

  prototype.getStore = function getStore(this: Storage): unknown {
    const value = read.call(this);
    if (hook.watches > 0 && this !== hook.entering) hook.onRead(this, value, getStore);
    return value;
  };
  type Work = (...args: unknown[]) => unknown;
  prototype.run = function run(this: Storage, store: unknown, work: Work, ...args: unknown[]) {
    if (hook.watches === 0) return enter.call(this, store, work, ...args);
    hook.entering = this;
    return enter.call(this, store, () => {
      hook.entering = undefined;
      return Reflect.apply(work, null, args);
    });
  } as Storage['run'];
  Object.defineProperty(prototype, HOOK, { value: hook });
  return hook;
}

/** Jest gives each test file its own globals, but one `AsyncLocalStorage`. So the patch is kept there. */
function install(): Hook {
  const prototype: Storage & { [HOOK]?: Hook } = AsyncLocalStorage.prototype;
  return Object.assign(prototype[HOOK] ?? patch(prototype), { onRead: report });
}

// At once, since an app may bind `getStore` as it starts.
const hook = install();

/** `observer` hears of the reads in every scope that has `dependencies`, until the result is called. */
export function watchStorages(dependencies: Dependencies, observer: StorageObserver): () => void {
  dependencies.observer = observer;
  hook.watches += 1;
  return () => {
    dependencies.observer = undefined;
    hook.watches -= 1;
  };
}

/** For code that does not await. `listener` hears of every read but ours, until the result is called. */
export function watchStoragesNow(listener: () => void): () => void {
  const outer = known.onAnyRead;
  known.onAnyRead = listener;
  hook.watches += 1;
  return () => {
    known.onAnyRead = outer;
    hook.watches -= 1;
  };
}

export function currentObserver(): StorageObserver | undefined {
  return currentScope()?.dependencies?.observer;
}

/** Where the app was first seen to read `storage`. */
export function readerOf(storage: Storage): string | undefined {
  return known.readers.get(storage)?.place;
}

/** `filter` picks the reads that a framework makes for itself. No observer hears of those. */
export function setFrameworkFilter(filter: (read: StorageRead) => boolean): void {
  known.isFrameworkRead = filter;
}
