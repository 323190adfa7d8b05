// Next reads its own `AsyncLocalStorage`s for every fetch and every look at the clock. Of all that, only
// a look at the request can make a loader's result the visitor's own.
import { AsyncLocalStorage } from 'node:async_hooks';
import { currentObserver, processWide, setFrameworkFilter, type StorageRead } from '#core/adapter';
import {
  isDraftRender,
  isNextConsole,
  isNextFile,
  isNextStorage,
  requestFieldsOf,
} from '../internals';
import { hookFetch } from './fetch-hooks';

/** Set while Next's `fetch` works for a loader. */
const fetching = new AsyncLocalStorage<true>();
const watchedStores = new WeakSet<object>();

function watchField(store: object, field: string, what: string): void {
  const own = Object.getOwnPropertyDescriptor(store, field);
  let value: unknown = own?.value;
  Reflect.defineProperty(store, field, {
    configurable: true,
    enumerable: true,
    get(): unknown {
      if (!fetching.getStore()) currentObserver()?.readRequest(what);
      return own?.get ? own.get.call(store) : value;
    },
    set: own?.set ?? ((next: unknown) => (value = next)),
  });
}

function watchStore(store: unknown): void {
  if (typeof store !== 'object' || store === null || watchedStores.has(store)) return;
  watchedStores.add(store);
  for (const [field, what] of requestFieldsOf(store)) watchField(store, field, what);
}

/**
 * React's storage holds what `cache()` has kept, which may be the visitor's session. Next's `fetch` keeps
 * only responses there, and its `console` asks only whether the render has ended.
 */
function isHarmlessReactRead({ readerFile, callerFiles }: StorageRead): boolean {
  return isNextFile(readerFile) && (fetching.getStore() ?? isNextConsole(callerFiles()));
}

function isNextsOwnRead(read: StorageRead): boolean {
  const { storage, value } = read;
  if (storage === fetching) return true;
  if (!isNextStorage(storage)) return isHarmlessReactRead(read);
  watchStore(value);
  if (isDraftRender(value)) currentObserver()?.readRequest('draft mode');
  return true;
}

function markFetch(proceed: () => unknown): unknown {
  return currentObserver() ? fetching.run(true, proceed) : proceed();
}

/** From now on `cachedData` tells Next's own reads from a loader's `cookies()` and `headers()`. */
export function watchLoaders(): void {
  processWide('next.loader-watch', () => {
    setFrameworkFilter(isNextsOwnRead);
    hookFetch({ aroundNextFetch: markFetch });
    return true;
  });
}
