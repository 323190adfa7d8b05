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
