import type { Cache } from '#core';
import { createInspector, type InspectorOptions as Options } from '#core/adapter';
import type { FastifyPluginAsync, FastifyRequest } from 'fastify';

export type InspectorOptions = Options<FastifyRequest>;

/** A plugin with a page that shows what the cache does and can purge it. Give it a `prefix`. */
export function inspector(cache: Cache, options: InspectorOptions): FastifyPluginAsync {
  const serve = createInspector(cache, options);
  return async (app) => {
    // The inspector reads its own form. This holds inside the plugin only.
    app.removeAllContentTypeParsers();
    app.addContentTypeParser('*', (_request, _body, done) => done(null));
    app.all('/', (request, reply) => serve(request.raw, reply.raw, request));
  };
}
