/** A shared tier. Keys are short and hold only letters, digits and `:_-`. */
export interface Store {
  /** The value of each key, in order. `null` or `undefined` where there is none. */
  get(keys: string[]): Promise<(Buffer | null | undefined)[]>;
  /** Writes a value that expires after `ttlMs`. */
  set(key: string, value: Buffer, ttlMs: number): Promise<unknown>;
  /** Writes only if the key is absent, and says whether it did. */
  add(key: string, value: Buffer, ttlMs: number): Promise<boolean>;
}
