import { AsyncLocalStorage } from 'node:async_hooks';
import type { Engine } from '../cache/engine';
import type { RequestContext } from '../model/context';
import { processWide } from '../model/process-wide';
import { appTag } from '../model/tags';
import type { Dependencies } from './dependencies';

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
}

const scopes = processWide('scope', () => new AsyncLocalStorage<RequestScope | undefined>());

export function currentScope(): RequestScope | undefined {
  return scopes.getStore();
}

/** With `undefined`, `work` runs outside any request. */
export function runInScope<T>(scope: RequestScope | undefined, work: () => T): T {
  return scopes.run(scope, work);
}

/** Tags the page that is being served, for `invalidate({ tags })`. Elsewhere it does nothing. */
export function addTags(...tags: string[]): void {
  currentScope()?.page?.add(tags.map(appTag));
}

/** Keeps the page that is being served from being stored. Elsewhere it does nothing. */
export function skipCache(reason: string): void {
  currentScope()?.page?.refuse('skip-cache', reason);
}
