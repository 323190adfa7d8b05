// The page cache for a server that is built on `node:http`.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Cache } from '../cache/create-cache';
import { watchArrivals } from '../request/arrival';
import { runSteps } from '../util/steps';
import type { PageAdapter } from './adapter';
import type { SsrCacheConfig } from './config/options';
import { resolvePageSettings, type PageSettings } from './config/settings';
import { createMiddleware } from './flow/middleware';
import { serve, serveAtOnce } from './flow/serve';
import type { Dispatch } from './node/background-request';
import { NodeExchange } from './node/exchange';
import type { Frame } from './node/frame';
import { FramedExchange } from './node/framed-exchange';
import { asksForMetrics, serveMetrics } from './node/metrics-endpoint';
import { watchServers } from './node/server-watch';
import { Wrappers } from './node/wrappers';

export interface PageCache {
  cache: Cache;
  settings: PageSettings;
  /**
   * Serves metrics or a stored page, or else calls `next` in the request's scope to run the app.
   * It gives what `next` gives, or a promise of that.
   */
  handle(req: IncomingMessage, res: ServerResponse, next: () => unknown, frame?: Frame): unknown;
  /** Answers if the request is a hit that needs no wait, and says whether it did. */
  answerAtOnce(req: IncomingMessage, res: ServerResponse): boolean;
}

/** A background refresh enters through the visitor's server. Where there is none it goes to `dispatch`. */
export function createPageCache<Req, Given>(
  config: SsrCacheConfig<Req, Given>,
  dispatch: Dispatch,
  frameworkAdapter: PageAdapter = {},
): PageCache {
  const settings = resolvePageSettings(config as SsrCacheConfig, frameworkAdapter);
  const { adapter, metrics, cache } = settings;
  const middleware = createMiddleware(settings);
  watchArrivals();
  if (middleware.watchesReads && !adapter.coversEarlierReads) watchServers();

  const server = { adapter, dispatch, wrappers: new Wrappers() };
  const handle: PageCache['handle'] = (req, res, next, frame) => {
    if (metrics && asksForMetrics(req, metrics)) {
      return serveMetrics(middleware.engine, req, res, metrics);
    }
    const exchange = frame
      ? new FramedExchange(req, res, next, server, frame)
      : new NodeExchange(req, res, next, server);
    return runSteps(serve(middleware, exchange));
  };
  const answerAtOnce: PageCache['answerAtOnce'] = (req, res) => {
    try {
      return serveAtOnce(middleware, new NodeExchange(req, res, () => {}, server));
    } catch (error) {
      // No framework is there yet to catch it.
      middleware.engine.reporter.error(error, 'send');
      if (res.headersSent) res.destroy();
      return res.headersSent;
    }
  };
  return { cache, settings, handle, answerAtOnce };
}
