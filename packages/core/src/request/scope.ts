import { AsyncLocalStorage } from 'node:async_hooks';
import type { Engine } from '../cache/engine';
import type { RequestContext } from '../model/context';
import { processWide } from '../model/process-wide';
import { appTag } from '../model/tags';
import type { Dependencies } from './dependencies';
import { recorders } from './recorders';

/** What the code that serves one request can find without being handed it. */
export interface RequestScope {
  engine: Engine;
  /** `undefined` when the app has no `context` function, or when that failed. */
  context: RequestContext | undefined;
  /** The `stamp()` of the start of the request. It dates all that the request stores. */
  date: number;
  /** Present while the response is captured for the page cache. */
  page: Dependencies | undefined;
  /** Set when no cached component may be read or stored, to the reason's code. */
  bypassComponents?: string;
  /** How much of `storeTimeout` the request has spent, on its page and its components together. */
  storeWaitedMs?: number;
}

const scopes = processWide('scope', () => new AsyncLocalStorage<RequestScope | undefined>());

export function currentScope(): RequestScope | undefined {
  return scopes.getStore();
}

/** With `undefined`, `work` runs outside any request. */
export function runInScope<T>(scope: RequestScope | undefined, work: () => T): T {
  return scopes.run(scope, work);
}

/** Tags the page that is being served, and a cached component that calls it, for `invalidate`. */
export function addTags(...tags: string[]): void {
  const added = tags.map(appTag);
  currentScope()?.page?.add(added);
  for (const recorder of recorders) recorder.addTags(added);
}

/** Keeps the page that is being served from being stored. A component that calls it stays live. */
export function skipCache(reason: string): void {
  currentScope()?.page?.refuse('skip-cache', reason);
  for (const recorder of recorders) recorder.stayLive('skip-cache');
}
