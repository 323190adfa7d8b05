import type { IncomingMessage, ServerResponse } from 'node:http';
import { LRUCache } from 'lru-cache';
import { engineOf, type Cache } from '../cache/create-cache';
import type { Engine } from '../cache/engine';
import { coveragesOf } from '../cache/rule-coverage';
import { watchArrivals } from '../request/arrival';
import { runSteps } from '../util/steps';
import type { PageAdapter } from './config/adapter';
import type { SsrCacheConfig } from './config/options';
import { resolvePageSettings, type PageSettings } from './config/settings';
import { createRequest, rulesInProcess, type Middleware } from './flow/request';
import { serve } from './flow/serve';
import { asksForMetrics, serveMetrics } from './node/metrics-endpoint';
import { Coverage } from './policy/coverage';
import { PageStore } from './storage/page-store';
import { RecentKeys } from './storage/recent-keys';
import { MAX_PAGE_NOTES, MIN_CAPTURE_BUDGET_BYTES } from './limits';
import { CaptureBudget } from './node/body-buffer';
import { warnOnce } from '../util/warn';
import { trackPurges } from './flow/own-writes';
import { watchFetchHeaders, watchSearchParams } from './node/fetch-watch';
import { watchServers } from './node/server-watch';

export interface PageCache {
  cache: Cache;
  settings: PageSettings;
  /**
   * Serves metrics or a stored page, or else calls `next` in the request's scope to run the app.
   * It gives what `next` gives, or a promise of that.
   */
  handle(req: IncomingMessage, res: ServerResponse, next: () => unknown): unknown;
}

function announceIfOff({ rules }: PageSettings, { enabled, settings }: Engine): void {
  if (settings.cachesPages || !enabled || rules.length === 0) return;
  const fix = 'To try them, set enabled: true.';
  warnOnce('development', `page rules are off, because NODE_ENV is development. ${fix}`);
}

function startWatches(settings: PageSettings): void {
  if (!settings.adapter.coversEarlierReads) watchServers();
  watchSearchParams();
  if (settings.adapter.usesFetch) watchFetchHeaders();
}

/**
 * The page cache for a framework's adapter. A background refresh enters through the server that
 * the visitor's request came through. Where there is none it goes to `dispatch`, which should run
 * the whole app for it; `model` is the visitor's request.
 */
export function createPageCache<Req extends IncomingMessage>(
  config: SsrCacheConfig<Req>,
  dispatch: Middleware['dispatch'],
  adapter: PageAdapter = {},
): PageCache {
  const settings = resolvePageSettings(config as SsrCacheConfig, adapter);
  const engine = engineOf(settings.cache);
  const captureBytes = Math.max(engine.settings.maxBytes, MIN_CAPTURE_BUDGET_BYTES);
  const middleware: Middleware = {
    settings,
    engine,
    dispatch,
    store: new PageStore(engine),
    unstorable: new RecentKeys(engine.settings.maxBytes),
    identities: new LRUCache({ max: MAX_PAGE_NOTES }),
    seenOnce: new LRUCache({ max: MAX_PAGE_NOTES }),
    captureBudget: engine.part('captures', () => new CaptureBudget(captureBytes)),
    refreshing: new Set(),
  };
  watchArrivals();
  if (settings.ownWrites) trackPurges(engine);
  const rules = engine.settings.cachesPages ? settings.rules : [];
  if (rules.some((rule) => !rule.trustKey)) startWatches(settings);
  if (rules.length > 0) rulesInProcess.exist = true;
  announceIfOff(settings, engine);
  for (const { name } of settings.rules) {
    engine.rulePaths.add(name);
    // Each rule's series exist from the start, at zero.
    engine.reporter.meter('page', name);
  }

  const coverage = new Coverage(settings);
  coveragesOf(engine).push(coverage);

  const { metrics, cache } = settings;
  const handle: PageCache['handle'] = (req, res, next) => {
    coverage.noteMount((req as { baseUrl?: string }).baseUrl);
    return metrics && asksForMetrics(req, metrics)
      ? serveMetrics(engine, req, res, metrics)
      : runSteps(serve(createRequest(middleware, req, res, next)));
  };
  return { cache, settings, handle };
}
