import { createCache, type Cache } from '../../cache/create-cache';
import { CACHE_OPTIONS, type CacheOptions } from '../../cache/options';
import { rejectUnknownOptions, setupError } from '../../util/errors';
import type { PageAdapter } from './adapter';
import { compileNames, type NameTest } from './name-patterns';
import type { MetricsOptions, SsrCacheConfig } from './options';
import { compileRules, type Rule } from './rules';

/** `SsrCacheConfig`, checked and with defaults filled in. */
export interface PageSettings {
  cache: Cache;
  adapter: PageAdapter;
  context: SsrCacheConfig['context'];
  rules: Rule[];
  isIgnoredCookie: NameTest;
  isIgnoredParameter: NameTest;
  metrics: MetricsOptions | undefined;
}

const PAGE_OPTIONS = ['cache', 'context', 'pages', 'ignoreCookies', 'ignoreQuery', 'metrics'];

const ANALYTICS_COOKIES = [
  ...['_ga', '_ga_*', '_gid', '_gat', '_gat_*', '_gac_*', '_gcl_*', '__utm*', '__gads', '__gpi'],
  ...['_fbp', '_fbc', '_hj*', '_pk_*', '_clck', '_clsk', '_uetsid', '_uetvid'],
];
const TRACKING_PARAMETERS = ['utm_*', 'gclid', 'fbclid'];

function resolveMetrics(metrics: SsrCacheConfig['metrics'] = {}): MetricsOptions | undefined {
  if (metrics === false) return undefined;
  const options = typeof metrics === 'string' ? { path: metrics } : metrics;
  if (typeof options !== 'object' || options === null) {
    throw setupError('metrics', 'must be a path, { path, token } or false.');
  }
  rejectUnknownOptions(options, ['path', 'token'], 'metrics.');
  const { path = '/metrics', token } = options;
  if (typeof path !== 'string' || !path.startsWith('/')) {
    throw setupError('metrics.path', `must start with a slash, such as '/metrics'.`);
  }
  // An environment variable that is not set must not open the endpoint.
  if ('token' in options && (typeof token !== 'string' || !token)) {
    throw setupError('metrics.token', 'must be a string that is not empty. Set it or remove it.');
  }
  return { path, token };
}

function resolveCache(given: Cache | undefined, options: CacheOptions, version?: string): Cache {
  if (given === undefined) return createCache({ ...options, version: options.version ?? version });
  const [stray] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
  if (stray) throw setupError(stray, 'cannot be used with `cache`. Pass it to createCache().');
  return given;
}

export function resolvePageSettings(config: SsrCacheConfig, adapter: PageAdapter): PageSettings {
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    throw setupError('config', 'must be an object, such as { pages: [] }.');
  }
  rejectUnknownOptions(config, [...PAGE_OPTIONS, ...CACHE_OPTIONS]);
  const { cache, context, pages = [], ignoreCookies, ignoreQuery, metrics, ...options } = config;
  if (context !== undefined && typeof context !== 'function') {
    throw setupError('context', 'must be a function of the request.');
  }
  return {
    adapter,
    context,
    rules: compileRules(pages),
    isIgnoredCookie: compileNames(ignoreCookies ?? ANALYTICS_COOKIES, 'ignoreCookies'),
    isIgnoredParameter: compileNames(ignoreQuery ?? TRACKING_PARAMETERS, 'ignoreQuery'),
    metrics: resolveMetrics(metrics),
    // Last, so that a mistake above leaves no cache running.
    cache: resolveCache(cache, options, adapter.version),
  };
}
