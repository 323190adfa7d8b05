import type { Cache } from '#core';
import { createInspector, type InspectorOptions as Options } from '#core/adapter';
import type { Request, RequestHandler } from 'express';

export type InspectorOptions = Options<Request>;

/** Serves a page that shows what the cache does and can purge it. Mount it on a path of its own. */
export function inspector(cache: Cache, options: InspectorOptions): RequestHandler {
  const serve = createInspector(cache, options);
  return (req, res, next) => {
    // Express reads a falsy error, or 'route', as a wish to go on.
    serve(req, res).catch((cause: unknown) => {
      next(typeof cause === 'object' && cause ? cause : new Error(String(cause)));
    });
  };
}
