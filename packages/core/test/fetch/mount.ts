import { wrapHandler } from '@ssr-cache/core';
import { createInspector } from '@ssr-cache/core/adapter';
import * as plainFetch from '@ssr-cache/core/fetch';
import * as start from '@ssr-cache/core/tanstack-start';
import {
  INSPECTOR_PATH,
  nodeMiddleware,
  responseOf,
  visitOfNode,
  visitOfRequest,
  writeAnswer,
} from '../../../../test/servers/app';
import { loadServer } from '../../../../test/servers/load';

export const wrapHandlerServer = {
  visitOf: (req) => visitOfNode(req, req.locals),
  hasMiddleware: true,
  mount(app, config) {
    const handler = async (req, res) => {
      if (req.url.startsWith(INSPECTOR_PATH)) return inspect(req, res);
      writeAnswer(res, await app.page(visitOfNode(req, req.locals)));
    };
    const wrapped = config ? wrapHandler(handler, config) : handler;
    const inspect =
      config && createInspector(wrapped.cache, { authorize: (req) => req.headers['x-admin'] });
    const middleware = nodeMiddleware(app);
    const listener = (req, res) => middleware(req, res, () => wrapped(req, res));
    return { listener, cache: wrapped.cache };
  },
};

function serverOn({ wrapFetch, inspector }) {
  return {
    visitOf: (request) => visitOfRequest(request),
    hasMiddleware: false,
    mount(app, config) {
      const handler = async (request) => {
        const visit = visitOfRequest(request);
        return visit.url.startsWith(INSPECTOR_PATH)
          ? inspect(request)
          : responseOf(await app.page(visit));
      };
      const wrapped = config ? wrapFetch(handler, config) : handler;
      const inspect =
        config && inspector(wrapped.cache, { authorize: ({ headers }) => headers.get('x-admin') });
      const { getRequestListener } = loadServer('@hono/node-server');
      // With Node's own `Request` and `Response`. Hono's tests cover that server's lazy ones.
      const listener = getRequestListener(wrapped, { overrideGlobalObjects: false });
      return { listener, cache: wrapped.cache };
    },
  };
}

export const wrapFetchServer = serverOn(plainFetch);
export const startWrapperServer = serverOn(start);
