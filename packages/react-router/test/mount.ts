import { createRequestHandler } from '@react-router/express';
import { inspector, ssrCache } from '@ssr-cache/react-router';
import express from 'express';
import { createContext } from 'react-router';
import { INSPECTOR_PATH, responseOf, visitOfRequest } from '../../../test/servers/app';

const locals = createContext({});
const visitOf = ({ request, context }) => visitOfRequest(request, context.get(locals));

/** A server build as Vite makes it, with `routes` beneath the root. A page shows its loaders' data. */
export function buildOf(middleware, routes, future = { v8_passThroughRequests: true }) {
  const all = [
    { id: 'root', path: '', module: { default: () => null, middleware } },
    ...routes.map((route) => ({ parentId: 'root', ...route })),
  ];
  const render = (_request, status, headers, { staticHandlerContext }) =>
    new Response(JSON.stringify(staticHandlerContext.loaderData), { status, headers });
  return {
    routes: Object.fromEntries(all.map((route) => [route.id, route])),
    entry: { module: { default: render, handleError() {} } },
    assets: { routes: {}, entry: { module: '', imports: [] }, url: '', version: '1' },
    future: { v8_middleware: true, ...future },
    ssr: true,
    prerender: [],
    routeDiscovery: { mode: 'initial' },
    basename: '/',
    publicPath: '/',
  };
}

export function listenerOf(build, getLoadContext?) {
  return express().use(createRequestHandler({ build, getLoadContext, mode: 'production' }));
}

export const reactRouterServer = {
  visitOf,
  hasMiddleware: true,
  /** Its middleware has no response until `next()` has returned. */
  setsHeadersLate: true,
  mount(app, config) {
    const own = async (args, next) => {
      args.context.set(locals, {});
      const early = app.before?.(visitOf(args));
      if (early?.status) return responseOf(early);
      const response = await next();
      const headers = { ...early?.headers, ...app.after?.(visitOf(args)) };
      for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
      return response;
    };
    const route = (path, loader) => ({ id: path, path, module: { loader, action: loader } });
    const routes = [route('*', async (args) => responseOf(await app.page(visitOf(args))))];
    routes.push({ ...routes[0], id: 'index', path: undefined, index: true });
    const ssr = config && ssrCache({ ...config, build: () => build });
    const authorize = ({ request }) => request.headers.get('x-admin');
    if (ssr) routes.push(route(INSPECTOR_PATH, inspector(ssr.cache, { authorize })));
    const build = buildOf(ssr ? [ssr.watch, own, ssr] : [own], routes);
    return { listener: listenerOf(build), cache: ssr?.cache };
  },
};
