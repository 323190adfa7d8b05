import { AsyncLocalStorage } from 'node:async_hooks';
import type { Engine } from '../cache/engine';
import type { RequestContext } from '../keys/context';
import { appTag } from '../keys/tags';
import type { ReasonCode } from '../telemetry/reasons';
import { processWide } from '../util/process-wide';
import type { Dependencies } from './dependencies';
import type { RequestReader, RequestState } from './state';

/** What one unit of work, such as a page or a loader, can find without being handed it. */
export interface Scope {
  /** Absent outside any request. */
  request?: RequestState;
  /** Absent before the request has reached the cache. */
  engine?: Engine;
  /** `undefined` when the app has no `context` function, or when that failed. */
  context?: RequestContext;
  /** The sequence number of its start. All that it stores carries this. */
  sequence?: number;
  /** Those of the innermost result that is being made to be stored, if there is one. */
  dependencies?: Dependencies;
  /**
   * Set when no cached component or data may be read or stored. With `dry-run` they are not counted
   * either, for a hit would have skipped them.
   */
  bypass?: ReasonCode;
  /** Whose function is running. Its reads of the request are no inputs of the page. */
  calling?: 'context' | 'key' | 'personal' | 'tags' | 'loader';
  /** Set where stale data will not do: nobody waits for the result, or its visitor has written. */
  wantsFresh?: boolean;
  /** Set in a prerender that fails if the clock is read. Cached data just loads there. */
  hasNoClock?: boolean;
}

const scopes = processWide('scope', () => new AsyncLocalStorage<Scope | undefined>());

export function currentScope(): Scope | undefined {
  const scope = scopes.getStore();
  // A pool runs each callback in the scope of the request that opened it, long after that is over.
  if (scope?.request?.hasEnded) {
    scope.context = undefined;
    if (scope.dependencies === scope.request.dependencies) scope.dependencies = undefined;
  }
  return scope;
}

/** The request that the running code works for alone. A loader's result is for others too. */
export function ownRequest(): RequestState | undefined {
  const scope = scopes.getStore();
  return scope?.calling === 'loader' ? undefined : scope?.request;
}

export function currentReader(): RequestReader | undefined {
  return ownRequest()?.reader;
}

/** For the rest of this callback, and all that it starts. */
export function enterScope(scope: Scope): void {
  scopes.enterWith(scope);
}

export function isOwnStorage(storage: unknown): boolean {
  return storage === scopes;
}

/** With `undefined`, `work` runs outside any request. */
export function runInScope<T>(scope: Scope | undefined, work: () => T): T {
  return scopes.run(scope, work);
}

/** `dependencies` hears of all that `work` depends on, also after it has awaited something. */
export function collectInto<T>(dependencies: Dependencies, work: () => T): T {
  return scopes.run({ ...currentScope(), dependencies }, work);
}

/**
 * Counts the calls of `addTags`, `skipCache`, `live()` components and cached ones. A hit tells from
 * it whether a component made one, at far less cost than that of watching it.
 */
export const cacheCalls = processWide('cache-calls', () => ({ count: 0 }));

/** Counts those of the first two that reached no request. Any that was under way may have been meant. */
export const strayCalls = processWide('stray-calls', () => ({ count: 0 }));

function callersDependencies(): Dependencies | undefined {
  const scope = currentScope();
  cacheCalls.count += 1;
  if (!scope || (scope.request?.hasEnded && !scope.dependencies)) strayCalls.count += 1;
  return scope?.dependencies;
}

/** Tags the page that is being served, and the cached component or data that calls it, for `invalidate`. */
export function addTags(...tags: (string | readonly string[])[]): void {
  callersDependencies()?.add(tags.flat().map(appTag));
}

/** Keeps the page that is being served from being stored. A component that calls it stays live. */
export function skipCache(reason: string): void {
  callersDependencies()?.refuse({ code: 'skip-cache', detail: reason });
}
