import type { Cache } from '#core';
import { createFetchInspector, type InspectorOptions as Options } from '#core/adapter';
import type { Context, Env } from 'hono' with { 'resolution-mode': 'import' };

export type InspectorOptions<E extends Env = Env> = Options<Context<E>>;

/** Serves a page that shows what the cache does and can purge it. Give it a path with `app.all`. */
export function inspector<E extends Env = Env>(
  cache: Cache,
  options: InspectorOptions<E>,
): (c: Context<E>) => Promise<Response> {
  const serve = createFetchInspector(cache, options);
  return (c) => serve(c.req.raw, c);
}
