import { compact } from '../keys/key-of';
import { readerOf, type Storage } from '../request/storage-watch';
import type { Reason } from '../telemetry/reasons';
import { lruByKeyLength } from '../util/maps';
import { detach } from '../util/strings';
import { hasIdentity, identityKeyOf } from './local-key';

const MAX_INDEX_CHARACTERS = 2_000_000;

/** An object may be changed in place, or stand for its request by its identity alone. */
function isKeyable(value: unknown): boolean {
  return !hasIdentity(value) && typeof value !== 'symbol';
}

/** `undefined` unless each of the storages holds a primitive. */
function variantKey(key: string, storages: readonly Storage[]): string | undefined {
  let values = '';
  for (const storage of storages) {
    const value = storage.getStore();
    if (!isKeyable(value)) return undefined;
    values += identityKeyOf(storage) + identityKeyOf(value);
  }
  return `variant\n${compact(values)}\n${key}`;
}

export function storageReason(code: Reason['code'], storage: Storage | undefined): Reason {
  return { code, detail: storage && `read at ${readerOf(storage)}` };
}

/**
 * Which `AsyncLocalStorage`s the loads of each key have read, much as `Vary` lists headers. The result
 * is filed under their values. All methods go by the values of the async context that calls them.
 */
export class StorageVariants {
  /** Forgetting costs one load. */
  private readonly index = lruByKeyLength<readonly Storage[]>(MAX_INDEX_CHARACTERS);

  /** The key of this caller's entry. Under `key` itself lies only a result that read no storage. */
  locate(key: string): string {
    const storages = this.index.size > 0 ? this.index.get(key) : undefined;
    return (storages && variantKey(key, storages)) ?? key;
  }

  /** The key for the result of a load that read these, or why it can have none. */
  place(key: string, read: readonly Storage[]): string | Reason {
    if (read.length === 0) {
      this.index.delete(key);
      return key;
    }
    // Other values may have led the loader to other storages.
    const all = [...new Set([...(this.index.get(key) ?? []), ...read])];
    for (const storages of [all, read]) {
      const variant = variantKey(key, storages);
      if (variant === undefined) continue;
      this.index.set(detach(key), storages);
      return variant;
    }
    const culprit = read.find((storage) => !isKeyable(storage.getStore()));
    return storageReason('async-storage', culprit);
  }
}
