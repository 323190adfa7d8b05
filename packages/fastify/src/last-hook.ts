import type { RouteOptions } from 'fastify';

/** Adds a hook to a route that stays its last, whatever the `onRoute` hooks of later plugins add. */
export function addLastHook<Name extends 'onSend' | 'preSerialization'>(
  route: RouteOptions,
  name: Name,
  hook: RouteOptions[Name],
): void {
  // A copy, because the app may give one array to many routes.
  const listOf = (given: unknown): unknown[] => [given ?? []].flat();
  let hooks = listOf(route[name]);
  Object.defineProperty(route, name, {
    configurable: true,
    enumerable: true,
    get() {
      // In place, for a plugin may push to the list that it is given.
      const others = hooks.filter((other) => other !== hook);
      hooks.splice(0, hooks.length, ...others, hook);
      return hooks;
    },
    set: (given: unknown) => (hooks = listOf(given)),
  });
}
