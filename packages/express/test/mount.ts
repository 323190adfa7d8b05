import { inspector, ssrCache } from '@ssr-cache/express';
import express from 'express';
import {
  INSPECTOR_PATH,
  nodeMiddleware,
  visitOfNode,
  writeAnswer,
} from '../../../test/servers/app';

export const expressServer = {
  visitOf: (req) => visitOfNode(req, req.locals),
  hasMiddleware: true,
  mount(app, config) {
    const server = express().use(nodeMiddleware(app));
    const ssr = config && ssrCache(config);
    if (ssr) {
      const authorize = (req) => req.get('x-admin');
      server.use(INSPECTOR_PATH, inspector(ssr.cache, { authorize })).use(ssr);
    }
    server.use(async (req, res) => writeAnswer(res, await app.page(visitOfNode(req, req.locals))));
    return { listener: server, cache: ssr?.cache };
  },
};
