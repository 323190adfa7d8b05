import type { IncomingMessage, ServerResponse } from 'node:http';
import { engineOf, rejectUnknownOptions, serveMetrics, setupError } from '#core/adapter';
import { currentMetricsToken, getCache } from './current-cache';

export interface MetricsHandlerOptions {
  /** Requests without `Authorization: Bearer <token>` get 401. Default: the config's token. */
  token?: string;
}

/** The default export of an API route, or the `GET` of a route handler. */
export interface MetricsHandler {
  (req: IncomingMessage, res: ServerResponse): Promise<void>;
  (request: Request): Promise<Response>;
}

function serve(req: IncomingMessage, res: ServerResponse, token?: string): Promise<void> {
  return serveMetrics(engineOf(getCache()), req, res, token ?? currentMetricsToken());
}

/** Runs the endpoint on stand-ins for the few parts of `node:http` that it uses. */
async function respond(request: Request, token?: string): Promise<Response> {
  const req = { headers: { authorization: request.headers.get('authorization') ?? undefined } };
  const headers = new Headers();
  let body = '';
  const res = {
    statusCode: 200,
    setHeader: (name: string, value: string) => headers.set(name, value),
    end: (text: string) => (body = text),
  };
  await serve(req as IncomingMessage, res as unknown as ServerResponse, token);
  return new Response(body, { status: res.statusCode, headers });
}

/** Serves Prometheus metrics from an API route or a route handler, under either server. */
export function metricsHandler(options: MetricsHandlerOptions = {}): MetricsHandler {
  rejectUnknownOptions(options, ['token']);
  const { token } = options;
  const handler = (req: IncomingMessage | Request, res?: ServerResponse): Promise<unknown> => {
    // An unset variable must not open the endpoint. It is checked here because builds often lack it.
    if ('token' in options && (typeof token !== 'string' || !token)) {
      throw setupError('token', 'must be a string that is not empty. Set it or remove it.');
    }
    return res && 'setHeader' in res
      ? serve(req as IncomingMessage, res, token)
      : respond(req as Request, token);
  };
  return handler as MetricsHandler;
}
