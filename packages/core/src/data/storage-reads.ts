import { AsyncResource } from 'node:async_hooks';
import type { StorageObserver } from '../request/dependencies';
import { runInScope } from '../request/scope';
import type { Storage } from '../request/storage-watch';

/** What one load takes from its caller's async context. Make it in that context. */
export class StorageReads implements StorageObserver {
  /** The first part of the request that it read. */
  request: string | undefined;
  private readonly caller = new AsyncResource('ssr-cache.caller');
  /** For each storage, whether it held anything. */
  private seen: Map<Storage, boolean> | undefined;

  readStorage(storage: Storage, value: unknown): void {
    if (this.seen?.get(storage)) return;
    const outer = this.asCaller(() => runInScope(undefined, () => storage.getStore()));
    // Any other value is one that the loader put there.
    if (Object.is(value, outer)) (this.seen ??= new Map()).set(storage, value !== undefined);
  }

  readRequest(what: string): void {
    this.request ??= what;
  }

  /** Those that it read. If the caller is a loader too, this counts as its read of each. */
  storages(): Storage[] {
    const read: Storage[] = [];
    for (const [storage, heldValue] of this.seen ?? []) {
      const isEmpty = this.asCaller(() => storage.getStore()) === undefined;
      // Before Node 24, `exit` empties a storage for the caller too, while it runs.
      if (heldValue || isEmpty) read.push(storage);
    }
    return read;
  }

  asCaller<T>(work: () => T): T {
    return this.caller.runInAsyncScope(work);
  }
}
