// The profiler tells a library by its path, and ours has none that shows it when it is linked.
const MARK = Symbol.for('ssr-cache.own-component');

export function markAsOwn(...components: object[]): void {
  for (const component of components) Reflect.set(component, MARK, true);
}

export function isMarkedAsOwn(component: object): boolean {
  return Object.hasOwn(component, MARK);
}
