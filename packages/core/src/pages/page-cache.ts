import type { IncomingMessage, ServerResponse } from 'node:http';
import { isThenable } from '../model/thenable';
import { engineOf, type Cache } from '../cache/create-cache';
import { arrivalOf, noteArrival, watchArrivals } from '../request/arrival';
import type { RequestScope } from '../request/scope';
import type { PageAdapter } from './config/adapter';
import type { SsrCacheConfig } from './config/options';
import type { Rule } from './config/rules';
import { resolvePageSettings } from './config/settings';
import { originalUrlOf, pathOf } from './http/target';
import { serveMetrics } from './metrics-endpoint';
import { admit } from './serving/admit';
import { attempt, callInScope, reportFailure } from './serving/app-functions';
import { bypass } from './serving/bypass';
import { Flights } from './serving/flights';
import { isRefresh } from './serving/refresh';
import { passageOf, runApp } from './serving/run-app';
import type { Exchange, Layer, Route } from './serving/visit';
import { Shelf } from './storage/shelf';

export interface PageCache {
  cache: Cache;
  /**
   * Serves metrics or a stored page, or else calls `next` in the request's scope to run the app.
   * It gives what `next` gives, or a promise of that.
   */
  handle(req: IncomingMessage, res: ServerResponse, next: () => unknown): unknown;
}

/** A rule may name the path that the client sent, or the one that is left under a mount. */
/** `local` is the path below the mount, where that differs. */
function matchRule(
  rule: Rule,
  path: string,
  local?: string,
  basePath?: string,
): ReturnType<Rule['match']> {
  // It sees one spelling only: one that excludes /account would still match /shop/account.
  if (rule.isRegExp) return rule.match(local ?? path);
  const namesBase = basePath && rule.name.startsWith(basePath);
  const other = namesBase ? basePath + path.replace(/^\/$/, '') : local;
  return rule.match(path) ?? (other === undefined ? undefined : rule.match(other));
}

function routeOf(
  { settings, engine }: Layer,
  sentPath: string,
  localPath: string,
): Route | undefined {
  const { rules, adapter } = settings;
  // Routers disagree on where the path is in an absolute URL, or in one with a fragment.
  if (rules.length === 0 || !sentPath.startsWith('/')) return undefined;
  const path = adapter.pathOf?.(sentPath) ?? sentPath;
  const local = localPath === sentPath ? undefined : (adapter.pathOf?.(localPath) ?? localPath);
  for (const rule of rules) {
    const params = matchRule(rule, path, local, adapter.basePath);
    if (params) return { rule, params, path, meter: engine.reporter.meter('page', rule.name) };
  }
  return undefined;
}

function proceed(exchange: Exchange): unknown {
  return exchange.route ? admit(exchange, exchange.route) : runApp(exchange);
}

function withContext(exchange: Exchange): unknown {
  const { layer, req, scope, route } = exchange;
  const { context } = layer.settings;
  if (!context || !layer.engine.enabled) return proceed(exchange);
  return attempt(
    () => {
      const result = callInScope(exchange, () => context(req));
      exchange.hasWaited = isThenable(result);
      return result;
    },
    (result) => {
      scope.context = result;
      return proceed(exchange);
    },
    (error) => {
      reportFailure(exchange, error, 'context');
      scope.page?.refuse('error', 'context');
      return route ? bypass(exchange, route, 'error', 'context') : runApp(exchange);
    },
  );
}

function handle(
  layer: Layer,
  req: IncomingMessage,
  res: ServerResponse,
  next: () => unknown,
): unknown {
  const { engine, settings } = layer;
  const url = originalUrlOf(req);
  const sentPath = pathOf(url);
  const localPath = req.url === url ? sentPath : pathOf(req.url ?? '');
  const { metrics } = settings;
  const isMetricsPath = metrics && (localPath === metrics.path || sentPath === metrics.path);
  if (isMetricsPath && (req.method === 'GET' || req.method === 'HEAD')) {
    return serveMetrics(engine, req, res, metrics.token);
  }

  // Behind a middleware that is capturing the page, all that is rendered must reach that one.
  const outer = passageOf(req);
  const isTaken = outer && (outer.scope.page || (outer.isRuled && outer.layer === layer));
  const mayMatch = engine.enabled && !isTaken && !url.includes('#');
  const match = mayMatch ? routeOf(layer, sentPath, localPath) : undefined;
  const traits = settings.adapter.describe?.(req);
  const arrival = arrivalOf(req) ?? noteArrival(req, url);
  const scope: RequestScope = {
    engine,
    context: settings.context ? undefined : outer?.scope.context,
    date: outer?.scope.date ?? arrival.date,
    page: outer?.scope.page,
    bypassComponents: traits?.bypassComponents ?? outer?.scope.bypassComponents,
    storeWaitedMs: outer?.scope.storeWaitedMs,
  };
  const route = traits?.unruled ? undefined : match;
  return withContext({
    layer,
    req,
    res,
    next,
    scope,
    traits,
    route,
    arrival,
    gathered: outer?.gathered,
    isRefresh: isRefresh(req),
  });
}

/**
 * The page cache for a framework's adapter. A background refresh enters through the server that
 * the visitor's request came through. Where there is none it goes to `dispatch`, which should run
 * the whole app for it; `model` is the visitor's request.
 */
export function createPageCache<Req extends IncomingMessage>(
  config: SsrCacheConfig<Req>,
  dispatch: Layer['dispatch'],
  adapter: PageAdapter = {},
): PageCache {
  const settings = resolvePageSettings(config as SsrCacheConfig, adapter);
  const engine = engineOf(settings.cache);
  const layer: Layer = {
    settings,
    engine,
    dispatch,
    shelf: new Shelf(engine),
    flights: new Flights(engine.settings.maxBytes),
    refreshing: new Set(),
  };
  watchArrivals();
  // Each rule's series exist from the start, at zero.
  for (const rule of settings.rules) engine.reporter.meter('page', rule.name);
  return { cache: settings.cache, handle: (req, res, next) => handle(layer, req, res, next) };
}
