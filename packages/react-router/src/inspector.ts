import type { Cache } from '#core';
import { createFetchInspector, type InspectorOptions as Options } from '#core/adapter';
import type { MiddlewareArgs } from './config';

export type InspectorOptions = Options<MiddlewareArgs>;

/** The `loader` and `action` of a resource route that shows what the cache does and can purge it. */
export function inspector(
  cache: Cache,
  options: InspectorOptions,
): (args: MiddlewareArgs) => Promise<Response> {
  const serve = createFetchInspector(cache, options);
  return (args) => serve(args.request, args);
}
