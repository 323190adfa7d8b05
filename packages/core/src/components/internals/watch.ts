import { Dependencies } from '../../request/dependencies';
import { collectInto, currentScope } from '../../request/scope';
import { watchStoragesNow } from '../../request/storage-watch';
import { processWide } from '../../util/process-wide';
import type { HoleCause } from '../../telemetry/reasons';
import {
  hookDispatcher,
  isContext,
  RESOURCE_METHODS,
  resourceDispatcher,
  type AnyContext,
  type Dispatcher,
} from './react';
import { isInsideAmbientSource, observeAmbient } from './ambient';
import { isConstantFlag, isJotaiState } from './module-state';
import { correctActionKeys } from './own-elements';
import { RecordingDepth, RendererContext, type Renderer } from './renderer-context';
import { getOrAdd } from '../../util/maps';

/** Is told what one component does while it is called. */
export interface Watcher {
  /** Hooks that are called under any other renderer, nested inside the call, are not reported. */
  readonly renderer: Renderer | null;
  /** It traces through a cached component, and decides later whether that keeps its own entry. */
  readonly isDeep?: boolean;
  /** It belongs to what a dry run renders in a hit's place. */
  readonly standsForHit?: boolean;
  /** It wants only the ids, so the clock need not be watched. */
  readonly isReplay?: boolean;
  /** Returns the value that the component is to see. */
  readContext?(context: AnyContext, value: unknown): unknown;
  usedId?(id: string): void;
  stayLive(cause: HoleCause): void;
  /** Takes the tags and lifetime that the call gave rise to. */
  dependsOn?(dependencies: Dependencies): void;
}

type Method = NonNullable<Dispatcher[string]>;
type Observer = (original: Method, args: unknown[], dispatcher: Dispatcher) => unknown;

/** Outermost first. There are several when one recording runs inside another. */
export const watchers = processWide<Watcher[]>('watchers', () => []);

export function stayLive(cause: HoleCause): void {
  for (const watcher of watchers) watcher.stayLive(cause);
}

/** Each patched dispatcher's own `readContext`. */
const rawReaders = new Map<Dispatcher, Method | undefined>();

function concernedWatchers(dispatcher: Dispatcher): Watcher[] {
  const renderer = rawReaders.get(dispatcher)?.(RendererContext);
  return watchers.filter((watcher) => watcher.renderer === renderer);
}

const observeContext: Observer = (original, args, dispatcher) => {
  const context = args[0] as AnyContext;
  let value = original(...args);
  if (context === RendererContext || context === RecordingDepth) return value;
  const readers = concernedWatchers(dispatcher).filter((watcher) => watcher.readContext);
  for (const reader of readers) value = reader.readContext?.(context, value);
  return value;
};

function observeAs(cause: HoleCause): Observer {
  return (original, args, dispatcher) => {
    for (const watcher of concernedWatchers(dispatcher)) watcher.stayLive(cause);
    return original(...args);
  };
}

const observeStore = observeAs('external-store');
const observePromise = observeAs('suspends');

const HOOK_OBSERVERS = Object.entries<Observer>({
  useContext: observeContext,
  readContext: observeContext,
  use: (original, args, dispatcher) =>
    (isContext(args[0]) ? observeContext : observePromise)(original, args, dispatcher),
  // A server calls only the third argument.
  useSyncExternalStore: (original, args, dispatcher) =>
    isConstantFlag(args[2]) ? original(...args) : observeStore(original, args, dispatcher),
  useReducer(original, args, dispatcher) {
    const result = original(...args) as unknown[];
    return isJotaiState(result[0]) ? observeStore(() => result, args, dispatcher) : result;
  },
  useActionState: observeAs('action-state'),
  useFormState: observeAs('action-state'),
  useId(original, _args, dispatcher) {
    const id = original() as string;
    const concerned = concernedWatchers(dispatcher);
    for (const watcher of watchers) {
      // A nested renderer shares React's id counter, and so moves the ids beneath its caller.
      if (concerned.includes(watcher)) watcher.usedId?.(id);
      else watcher.stayLive('id');
    }
    return id;
  },
});

const RESOURCE_OBSERVERS = RESOURCE_METHODS.map((name): [string, Observer] => [
  name,
  (original, args) => {
    stayLive('preload');
    return original(...args);
  },
]);

/** What a component finds in an `AsyncLocalStorage` belongs to its request. */
function onStorageRead(): void {
  if (!isInsideAmbientSource()) stayLive('async-storage');
}

/** The methods of one dispatcher, as React made them and as we observe them. */
interface Patch {
  original: Dispatcher;
  observed: Dispatcher;
}

const patches = new WeakMap<Dispatcher, Patch>();

function createPatch(dispatcher: Dispatcher, observers: [string, Observer][]): Patch {
  correctActionKeys(dispatcher);
  const patch: Patch = { original: {}, observed: {} };
  for (const [name, observer] of observers) {
    const original = dispatcher[name];
    if (!original) continue;
    patch.original[name] = original;
    patch.observed[name] = (...args) => observer(original, args, dispatcher);
  }
  return patch;
}

/** Patches methods in place, for libraries keep the dispatcher object. Returns the undoing. */
function observe(dispatcher: Dispatcher | undefined, observers: [string, Observer][]): () => void {
  if (!dispatcher || rawReaders.has(dispatcher)) return () => {};
  const { original, observed } = getOrAdd(patches, dispatcher, () =>
    createPatch(dispatcher, observers),
  );
  rawReaders.set(dispatcher, original.readContext);
  Object.assign(dispatcher, observed);
  return () => {
    Object.assign(dispatcher, original);
    rawReaders.delete(dispatcher);
  };
}

function withOwnDependencies<T>(watcher: Watcher, work: () => T): T {
  const dependencies = new Dependencies(currentScope()?.dependencies);
  try {
    return collectInto(dependencies, work);
  } finally {
    if (dependencies.refusal) watcher.stayLive('skip-cache');
    if (dependencies.tags.size > 0) watcher.dependsOn?.(dependencies);
  }
}

/** Runs a component's own code. Call it only while React renders. */
export function watch<T>(watcher: Watcher, work: () => T): T {
  const restoreHooks = observe(hookDispatcher(), HOOK_OBSERVERS);
  const restoreResources = observe(resourceDispatcher(), RESOURCE_OBSERVERS);
  const restoreStorage = watchStoragesNow(onStorageRead);
  const restoreAmbient = watcher.isReplay ? undefined : observeAmbient(stayLive);
  watchers.push(watcher);
  try {
    return watcher.dependsOn ? withOwnDependencies(watcher, work) : work();
  } finally {
    watchers.pop();
    restoreAmbient?.();
    restoreStorage();
    restoreResources();
    restoreHooks();
  }
}
