import { LRUCache } from 'lru-cache';

const RECORD_OVERHEAD = 100;

interface Table<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The value under `key`, which is made and added if there is none. */
export function getOrAdd<K, V>(table: Table<K, V>, key: K, create: () => NoInfer<V>): V {
  let value = table.get(key);
  if (value === undefined) table.set(key, (value = create()));
  return value;
}

/** For small values under keys of any length, which are then what takes the memory. */
export function lruByKeyLength<V extends NonNullable<unknown>>(
  maxSize: number,
): LRUCache<string, V> {
  return new LRUCache({ maxSize, sizeCalculation: (_value, key) => key.length + RECORD_OVERHEAD });
}
