import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  answerMetrics,
  checkMetricsToken,
  engineOf,
  rejectUnknownOptions,
  serveMetrics,
} from '#core/adapter';
import type { Engine } from '#core/adapter';
import { currentMetricsToken, getCache } from './current-cache';

export interface MetricsHandlerOptions {
  /**
   * Gives the whole registry to its bearer, and 401 to others. Default: the config's token. With
   * none, anyone gets the `ssr_cache_` series.
   */
  token?: string;
}

/** The default export of an API route, or the `GET` of a route handler. */
export interface MetricsHandler {
  (req: IncomingMessage, res: ServerResponse): Promise<void>;
  (request: Request): Promise<Response>;
}

function findSource(options: MetricsHandlerOptions): { engine: Engine; token?: string } {
  // Checked only now, because builds often lack the variable.
  checkMetricsToken(options, 'token');
  return { engine: engineOf(getCache()), token: options.token ?? currentMetricsToken() };
}

function respond(request: Request, options: MetricsHandlerOptions): Promise<Response> {
  // This comes first: it ends a build's attempt to prerender the route, where there is no cache.
  const authorization = request.headers.get('authorization') ?? undefined;
  const { engine, token } = findSource(options);
  const answer = answerMetrics(engine, authorization, { token });
  return answer.then(({ body, ...head }) => new Response(body, head));
}

/** Serves Prometheus metrics from an API route or a route handler, under either server. */
export function metricsHandler(options: MetricsHandlerOptions = {}): MetricsHandler {
  rejectUnknownOptions(options, ['token']);
  const handler = (req: IncomingMessage | Request, res?: ServerResponse): Promise<unknown> => {
    if (!res || !('setHeader' in res)) return respond(req as Request, options);
    const { engine, token } = findSource(options);
    return serveMetrics(engine, req as IncomingMessage, res, { token });
  };
  return handler as MetricsHandler;
}
