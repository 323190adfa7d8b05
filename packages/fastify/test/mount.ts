import { inspector, ssrCache } from '@ssr-cache/fastify';
import { HTML, INSPECTOR_PATH, nodeBodyOf, visitOfNode } from '../../../test/servers/app';
import { loadServer } from '../../../test/servers/load';

const visitOf = (request) => visitOfNode(request, request.locals);

function send(reply, answer) {
  reply.code(answer.status ?? 200).headers({ ...HTML, ...answer.headers });
  return reply.send(nodeBodyOf(answer));
}

export const fastifyServer = {
  visitOf,
  hasMiddleware: true,
  async mount(app, config) {
    const server = loadServer('fastify')();
    server.addHook('onRequest', async (request, reply) => {
      request.locals = {};
      const early = app.before?.(visitOf(request));
      if (early?.status) return send(reply, early);
      reply.headers(early?.headers ?? {});
    });
    server.addHook('onSend', async (request, reply) => {
      reply.headers(app.after?.(visitOf(request)) ?? {});
    });
    if (config) {
      await server.register(ssrCache, config);
      const authorize = (request) => request.headers['x-admin'];
      server.register(inspector(server.ssrCache, { authorize }), { prefix: INSPECTOR_PATH });
    }
    server.all('/*', async (request, reply) => send(reply, await app.page(visitOf(request))));
    await server.ready();
    return { listener: server.routing, cache: server.ssrCache };
  },
};
