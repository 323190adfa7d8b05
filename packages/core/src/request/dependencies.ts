import type { AsyncLocalStorage } from 'node:async_hooks';
import type { Reason } from '../telemetry/reasons';

/** Is told what the code that makes a result reads without being handed it. */
export interface StorageObserver {
  /** `value` is what the storage gave. */
  readStorage(storage: AsyncLocalStorage<unknown>, value: unknown): void;
  /** For a part of the request that a framework hands out, such as Next's `cookies()`. */
  readRequest(what: string): void;
}

const NO_TAGS: ReadonlySet<string> = new Set();

/**
 * What a result that may be stored depends on. Each is part of a larger one, up to the page, so all
 * that is said here is said of its parent too.
 */
export class Dependencies {
  /** Most never get one, so the set is made for the first. */
  private ownTags: Set<string> | undefined;
  /** The end of the shortest lifetime, by `Date.now()`. */
  expiresAt = Infinity;
  /** The first reason why the result must not be stored. */
  refusal: Reason | undefined;

  /** Some of its data had to be loaded, so a stream may have sent its parts in another order. */
  hadColdData = false;
  /** What hits on its data and components have saved. A hit on the whole saves that too. */
  savedMs = 0;

  /** Set by `watchStorages`. */
  observer: StorageObserver | undefined;

  constructor(readonly parent?: Dependencies) {
    this.observer = parent?.observer;
  }

  /** Made by the functions in `keys/tags.ts`. */
  get tags(): ReadonlySet<string> {
    return this.ownTags ?? NO_TAGS;
  }

  add(tags: readonly string[], expiresAt = Infinity): void {
    for (const tag of tags) (this.ownTags ??= new Set()).add(tag);
    if (expiresAt < this.expiresAt) this.expiresAt = expiresAt;
    this.parent?.add(tags, expiresAt);
  }

  noteColdData(): void {
    this.hadColdData = true;
    this.parent?.noteColdData();
  }

  noteSaved(ms: number): void {
    this.savedMs += ms;
    this.parent?.noteSaved(ms);
  }

  refuse(reason: Reason): void {
    this.refusal ??= reason;
    this.parent?.refuse(reason);
  }
}
