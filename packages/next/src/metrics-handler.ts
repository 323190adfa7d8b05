import type { IncomingMessage, ServerResponse } from 'node:http';
import type { MetricsOptions } from '#core';
import {
  answerMetrics,
  checkMetricsToken,
  engineOf,
  rejectUnknownOptions,
  serveMetrics,
} from '#core/adapter';
import { getCache, metricsAccess } from './current-cache';

export interface MetricsHandlerOptions {
  /**
   * Gives the whole registry to its bearer, and 401 to others. Default: the config's token. With
   * none, anyone gets the `ssr_cache_` series, or all under the config's `metrics.public`.
   */
  token?: string;
}

/** The default export of an API route, or the `GET` of a route handler. */
export interface MetricsHandler {
  (req: IncomingMessage, res: ServerResponse): Promise<void>;
  (request: Request): Promise<Response>;
}

function accessOf(options: MetricsHandlerOptions): MetricsOptions {
  // Checked only now, because builds often lack the variable.
  checkMetricsToken(options, 'token');
  return options.token === undefined ? metricsAccess() : options;
}

function respond(request: Request, options: MetricsHandlerOptions): Promise<Response> {
  // This comes first: it ends a build's attempt to prerender the route, where there is no cache.
  const authorization = request.headers.get('authorization') ?? undefined;
  const access = accessOf(options);
  const answer = answerMetrics(engineOf(getCache()), authorization, access);
  return answer.then(({ body, ...head }) => new Response(body, head));
}

/** Serves Prometheus metrics from an API route or a route handler, under either server. */
export function metricsHandler(options: MetricsHandlerOptions = {}): MetricsHandler {
  rejectUnknownOptions(options, ['token']);
  const handler = (req: IncomingMessage | Request, res?: ServerResponse): Promise<unknown> => {
    if (!res || !('setHeader' in res)) return respond(req as Request, options);
    const access = accessOf(options);
    return serveMetrics(engineOf(getCache()), req as IncomingMessage, res, access);
  };
  return handler as MetricsHandler;
}
