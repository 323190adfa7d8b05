import { recorders, type Recorder } from '../request/recorders';
import type { HoleCause } from './hole';
import {
  hookDispatcher,
  isContext,
  RESOURCE_METHODS,
  resourceDispatcher,
  type AnyContext,
  type Dispatcher,
} from './react-internals';
import { Switch, type Renderer } from './switch';

/** Is told what one component does while it is called. */
export interface Watcher extends Recorder {
  /** Hooks that are called under any other renderer, nested inside the call, are not reported. */
  readonly renderer: Renderer | null;
  /** Returns the value that the component is to see. */
  readContext(context: AnyContext, value: unknown): unknown;
  usedId(id: string): void;
  stayLive(cause: HoleCause): void;
  /** The component is a cached one, with these tags and this lifetime. */
  inherit(tags: readonly string[], expiresAt: number): void;
}

type Method = NonNullable<Dispatcher[string]>;
type Observer = (original: Method, args: unknown[], dispatcher: Dispatcher) => unknown;

/** Only `watch` adds to the list, so every recorder is a watcher. */
export const watchers = recorders as Watcher[];

export function stayLive(cause: HoleCause): void {
  for (const watcher of watchers) watcher.stayLive(cause);
}

/** Each patched dispatcher's own `readContext`. */
const rawReaders = new Map<Dispatcher, Method | undefined>();

function concernedWatchers(dispatcher: Dispatcher): Watcher[] {
  const renderer = rawReaders.get(dispatcher)?.(Switch);
  return watchers.filter((watcher) => watcher.renderer === renderer);
}

const observeContext: Observer = (original, args, dispatcher) => {
  const context = args[0] as AnyContext;
  let value = original(...args);
  if (context === Switch) return value;
  for (const watcher of concernedWatchers(dispatcher)) value = watcher.readContext(context, value);
  return value;
};

function observeAs(cause: HoleCause): Observer {
  return (original, args, dispatcher) => {
    for (const watcher of concernedWatchers(dispatcher)) watcher.stayLive(cause);
    return original(...args);
  };
}

const observePromise = observeAs('suspends');

const HOOK_OBSERVERS = Object.entries<Observer>({
  useContext: observeContext,
  readContext: observeContext,
  use: (original, args, dispatcher) =>
    (isContext(args[0]) ? observeContext : observePromise)(original, args, dispatcher),
  useSyncExternalStore: observeAs('external-store'),
  useActionState: observeAs('action-state'),
  useFormState: observeAs('action-state'),
  useId(original, _args, dispatcher) {
    const id = original() as string;
    const concerned = concernedWatchers(dispatcher);
    for (const watcher of watchers) {
      // A nested renderer shares React's id counter, and so moves the ids beneath its caller.
      if (concerned.includes(watcher)) watcher.usedId(id);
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

/** The methods of one dispatcher, as React made them and as we observe them. */
interface Patch {
  original: Dispatcher;
  observed: Dispatcher;
}

const patches = new WeakMap<Dispatcher, Patch>();

function patchFor(dispatcher: Dispatcher, observers: [string, Observer][]): Patch {
  const known = patches.get(dispatcher);
  if (known) return known;

  const patch: Patch = { original: {}, observed: {} };
  for (const [name, observer] of observers) {
    const original = dispatcher[name];
    if (!original) continue;
    patch.original[name] = original;
    patch.observed[name] = (...args) => observer(original, args, dispatcher);
  }
  patches.set(dispatcher, patch);
  return patch;
}

/** Patches methods in place, for libraries keep the dispatcher object. Returns the undoing. */
function observe(dispatcher: Dispatcher | undefined, observers: [string, Observer][]): () => void {
  if (!dispatcher || rawReaders.has(dispatcher)) return () => {};
  const { original, observed } = patchFor(dispatcher, observers);
  rawReaders.set(dispatcher, original.readContext);
  Object.assign(dispatcher, observed);
  return () => {
    Object.assign(dispatcher, original);
    rawReaders.delete(dispatcher);
  };
}

/** Runs a component's own code. Call it only while React renders. */
export function watch<T>(watcher: Watcher, work: () => T): T {
  const restoreHooks = observe(hookDispatcher(), HOOK_OBSERVERS);
  const restoreResources = observe(resourceDispatcher(), RESOURCE_OBSERVERS);
  watchers.push(watcher);
  try {
    return work();
  } finally {
    watchers.pop();
    restoreResources();
    restoreHooks();
  }
}
