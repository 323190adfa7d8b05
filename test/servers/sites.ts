// Every server that the contract holds in, and how a test starts the same app with the cache and without.
import { channel } from 'node:diagnostics_channel';
import {
  startWrapperServer,
  wrapFetchServer,
  wrapHandlerServer,
} from '../../packages/core/test/fetch/mount';
import { afterTest, ALL, listen, observed } from '../../packages/core/test/pages/support';
import { expressServer } from '../../packages/express/test/mount';
import { fastifyServer } from '../../packages/fastify/test/mount';
import { honoServer } from '../../packages/hono/test/mount';
import { reactRouterServer } from '../../packages/react-router/test/mount';
import type { App } from './app';
import { comparable } from './comparable';

// An earlier test file may have left its watch on Node's servers, and Jest has torn that down.
const requests = channel('http.server.request.start');
requests.unsubscribe(requests[Symbol.for('ssr-cache.subscriber')]);

export const SERVERS = Object.entries({
  wrapHandler: wrapHandlerServer,
  Express: expressServer,
  wrapFetch: wrapFetchServer,
  "TanStack Start's wrapFetch": startWrapperServer,
  'Hono 4': honoServer('hono-4', 'hono-node-server-1'),
  'Hono 5': honoServer('hono', '@hono/node-server'),
  Fastify: fastifyServer,
  'React Router': reactRouterServer,
});

export async function startApp(server, app: App, rule = {}, config = {}) {
  const { options, ...watch } = observed();
  const page = (visit) => {
    site.renders += 1;
    return app.page(visit);
  };
  const pages = [{ path: ALL, ttl: '1m', ...rule }];
  const cached = await server.mount({ ...app, page }, { pages, ...options, ...config });
  afterTest(() => cached.cache.close());
  const plain = await listen((await server.mount(app, undefined)).listener);
  const site = Object.assign(await listen(cached.listener), watch, {
    renders: 0,
    cache: cached.cache,
    /** Checks the answer against that of the app with no cache, and gives its outcome. */
    async visit(...request) {
      const answer = await site.get(...request);
      expect(comparable(answer)).toEqual(comparable(await plain.get(...request)));
      return answer.outcome;
    },
    /** The outcomes of one visit to `/` with each set of headers. */
    async visits(...visitors) {
      const outcomes = [];
      for (const headers of visitors) outcomes.push(await site.visit('/', headers));
      return outcomes;
    },
  });
  return site;
}
