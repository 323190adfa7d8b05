import { AsyncLocalStorage } from 'node:async_hooks';
import type { ServerResponse } from 'node:http';
import type { Engine } from '../cache/engine';
import type { StoreBudget } from '../cache/shared/shared-tier';
import type { RequestContext } from '../keys/context';
import { appTag } from '../keys/tags';
import type { ReasonCode } from '../telemetry/reasons';
import { processWide } from '../util/process-wide';
import type { Dependencies } from './dependencies';

/** Tells the app's reads from those of its framework, during one miss. */
export interface FrameworkWatch {
  /** Whether the framework is making this read for itself. `input` is empty for a listing. */
  isOwnRead(input: string): boolean;
  /** The answer is whole. What the app could have read unseen must be reported now. */
  finish(): void;
}

/** Is told what the app reads of its request, through objects that the cache did not hand out. */
export interface RequestReader {
  /** The request's `Host`, by which a copy of its headers is known. */
  readonly host: string | undefined;
  readonly framework: FrameworkWatch | undefined;
  /** `name` is that of an input. */
  read(name: string): void;
  readAllHeaders(): void;
  noteWatchedCopy(): void;
}

/** What all the scopes of one request share, from its arrival until its response is over. */
export interface RequestLife {
  /** Those of its page. */
  readonly dependencies: Dependencies;
  reader: RequestReader | undefined;
  hasEnded: boolean;
}

/** What the code that serves one request can find without being handed it. */
export interface RequestScope {
  engine: Engine;
  /** `undefined` when the app has no `context` function, or when that failed. */
  context?: RequestContext;
  /** The sequence number of the start of the request. All that it stores carries this. */
  sequence: number;
  /** The same moment, by `Date.now()`. */
  arrivedAt?: number;
  /** Set while the profiler is on, which times the request. Weak, since a scope may outlive it. */
  profiled?: { response: WeakRef<ServerResponse>; isRuled: boolean };
  /** Those of the innermost result that is being made to be stored, if there is one. */
  dependencies?: Dependencies;
  /** Set when no cached component or data may be read or stored. */
  bypassComponents?: ReasonCode;
  budget?: StoreBudget;
  life?: RequestLife;
  /** Set while the app's answer is copied, to be stored as a page. */
  isCaptured?: boolean;
  /** Set inside the app's `context`, `key` and `tags`, whose reads are no inputs of the page. */
  calling?: 'context' | 'key' | 'tags';
  /** Gathers the purges of a request that may be a write. */
  purges?: { count: number; pending: Set<Promise<void>> };
  /** Set where stale data will not do: nobody waits for the result, or its visitor has written. */
  wantsFresh?: boolean;
  /** Set in the second case. Then stale data does not even stand in for a failure. */
  hasWritten?: boolean;
  /** Set in a prerender that fails if the clock is read. Cached data just loads there. */
  hasNoClock?: boolean;
  /** The `ignoreCacheControl` of the rule whose page is being captured. */
  ignoresCacheControl?: boolean;
}

/** That of a loader, of middleware before the cache or of a render outside any request lacks some. */
type Scope = Partial<RequestScope> | undefined;

const scopes = processWide('scope', () => new AsyncLocalStorage<Scope>());

export function currentScope(): Scope {
  const scope = scopes.getStore();
  // A pool runs each callback in the scope of the request that opened it, long after that is over.
  if (scope?.life?.hasEnded) {
    scope.context = undefined;
    if (scope.dependencies === scope.life.dependencies) scope.dependencies = undefined;
  }
  return scope;
}

export function currentReader(): RequestReader | undefined {
  return scopes.getStore()?.life?.reader;
}

/** For the rest of this callback, and all that it starts. */
export function enterScope(scope: Scope): void {
  scopes.enterWith(scope);
}

export function isOwnStorage(storage: unknown): boolean {
  return storage === scopes;
}

/** With `undefined`, `work` runs outside any request. */
export function runInScope<T>(scope: Scope, work: () => T): T {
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
  if (!scope || (scope.life?.hasEnded && !scope.dependencies)) strayCalls.count += 1;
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
