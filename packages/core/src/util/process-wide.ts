/**
 * One value for the whole process, however many times a bundler loads this package.
 * Values may so come from another copy of it: never test them with `instanceof`.
 */
export function processWide<T>(name: string, create: () => T): T {
  const holder = globalThis as Record<symbol, T | undefined>;
  return (holder[Symbol.for(`ssr-cache.${name}`)] ??= create());
}
