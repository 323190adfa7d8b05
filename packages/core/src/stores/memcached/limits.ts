/** Memcached reads a longer lifetime as a date, which is long past. */
const MAX_LIFETIME_SECONDS = 30 * 24 * 60 * 60;

/** Memcached's default item size, less room for the key and its own header. */
export const DEFAULT_MAX_VALUE_BYTES = 1024 * 1024 - 512;

/** Memcached's clock ticks once a second, so a key may go up to a second early. */
export function lifetimeSeconds(ttlMs: number): number {
  return Math.min(Math.ceil(ttlMs / 1000) + 1, MAX_LIFETIME_SECONDS);
}

export function checkSize(bytes: number, maxBytes: number): void {
  if (bytes <= maxBytes) return;
  throw new RangeError(
    `ssr-cache: an entry of ${bytes} bytes is not shared, as Memcached takes ${maxBytes} at most.`,
  );
}
