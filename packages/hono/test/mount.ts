import { inspector, ssrCache } from '@ssr-cache/hono';
import { INSPECTOR_PATH, responseOf, visitOfRequest } from '../../../test/servers/app';
import { loadServer } from '../../../test/servers/load';
import { afterTest } from '../../core/test/pages/support';

/** Hono's Node server replaces the global `Request` and `Response`, until the test ends. */
export function listenerOf(app, nodeServer = '@hono/node-server') {
  const { Request, Response } = globalThis;
  afterTest(() => {
    for (const [name, value] of Object.entries({ Request, Response })) {
      Object.defineProperty(globalThis, name, { value });
    }
  });
  return loadServer(nodeServer).getRequestListener(app.fetch);
}

const visitOf = (c) => visitOfRequest(c.req.raw, c.get('locals'));

function setHeaders(c, headers = {}) {
  for (const [name, value] of Object.entries(headers)) c.header(name, value);
}

export const honoServer = (hono, nodeServer) => ({
  visitOf,
  hasMiddleware: true,
  mount(app, config) {
    const server = new (loadServer(hono).Hono)();
    server.onError((_error, c) => c.text('Sorry', 500));
    server.use(async (c, next) => {
      c.set('locals', {});
      const early = app.before?.(visitOf(c));
      if (early?.status) return responseOf(early);
      setHeaders(c, early?.headers);
      await next();
      setHeaders(c, app.after?.(visitOf(c)));
    });
    const ssr = config && ssrCache({ ...config, app: server });
    if (ssr) {
      const authorize = (c) => c.req.header('x-admin');
      server.all(INSPECTOR_PATH, inspector(ssr.cache, { authorize })).use(ssr);
    }
    server.all('*', async (c) => {
      const response = responseOf(await app.page(visitOf(c)));
      return c.body(response.body, response);
    });
    return { listener: listenerOf(server, nodeServer), cache: ssr?.cache };
  },
});
