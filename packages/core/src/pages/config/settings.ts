import { createCache, engineOf, type Cache } from '../../cache/create-cache';
import { CACHE_OPTIONS, type CacheOptions } from '../../cache/options';
import { rejectUnknownOptions, setupError } from '../../util/errors';
import { checkOptionalBoolean, checkOptionalFunction } from '../../util/option-checks';
import type { PageAdapter } from '../adapter';
import { compileNames, type NameTest } from './name-patterns';
import type { MetricsOptions, NodeConfig, SsrCacheConfig } from './options';
import { compileRules, type Rule } from './rules';
import { CONSENT_COOKIES, defaults, ORDINARY_HEADERS, WROTE_COOKIE } from './defaults';
import { createReactRouterAdapter } from '../../frameworks/react-router';

/** `SsrCacheConfig`, checked and with defaults filled in. */
export interface PageSettings {
  cache: Cache;
  adapter: PageAdapter;
  context: NodeConfig<unknown>['context'];
  nonce: SsrCacheConfig<unknown>['nonce'];
  rules: Rule[];
  isIgnoredCookie: NameTest;
  isConsentCookie: NameTest;
  isIgnoredParameter: NameTest;
  isIgnoredHeader: NameTest;
  isUnusualHeader: NameTest;
  /** `true` leaves it to the cache to tell which requests are writes. */
  ownWrites: boolean | NonNullable<SsrCacheConfig<unknown>['ownWrites']>;
  tagHeader: string | undefined;
  metrics: MetricsOptions | undefined;
}

const PAGE_OPTIONS = [
  ...['cache', 'context', 'pages', 'ignoreCookies', 'ignoreQuery', 'ignoreHeaders', 'ownWrites'],
  ...['framework', 'tagHeader', 'metrics', 'nonce'],
];

function resolveAdapter(framework: unknown, adapter: PageAdapter): PageAdapter {
  if (framework === undefined) return adapter;
  if (adapter.frameworkName) {
    throw setupError('framework', `is not for ${adapter.frameworkName}. Remove it.`);
  }
  if (framework !== 'react-router') throw setupError('framework', `must be 'react-router'.`);
  return createReactRouterAdapter();
}

function resolveOwnWrites(given: unknown, isNeeded: boolean): PageSettings['ownWrites'] {
  if (given === undefined) return isNeeded;
  if (given === false || typeof given === 'function') return given as PageSettings['ownWrites'];
  throw setupError('ownWrites', 'must be false, or a function that says if a request is a write.');
}

function checkTagHeader(name: unknown): string | undefined {
  if (name === undefined || (typeof name === 'string' && /^[\w-]+$/.test(name))) return name;
  throw setupError('tagHeader', `must be a header's name, such as 'Surrogate-Key'.`);
}

/** An environment variable that is not set must not open the endpoint. */
export function checkMetricsToken(options: { token?: string }, option: string): void {
  if ('token' in options && (typeof options.token !== 'string' || !options.token)) {
    throw setupError(option, 'must be a string that is not empty. Set it or remove it.');
  }
}

function resolveMetrics(metrics: SsrCacheConfig['metrics'] = {}): MetricsOptions | undefined {
  if (metrics === false) return undefined;
  const options = typeof metrics === 'string' ? { path: metrics } : metrics;
  if (typeof options !== 'object' || options === null) {
    throw setupError('metrics', 'must be a path, { path, token, public } or false.');
  }
  rejectUnknownOptions(options, ['path', 'token', 'public'], 'metrics.');
  const { path = '/metrics', token } = options;
  if (typeof path !== 'string' || !path.startsWith('/')) {
    throw setupError('metrics.path', `must start with a slash, such as '/metrics'.`);
  }
  checkMetricsToken(options, 'metrics.token');
  checkOptionalBoolean(options.public, 'metrics.public');
  if (options.public && token !== undefined) {
    throw setupError('metrics.public', 'cannot be used with a `token`. Remove one of the two.');
  }
  return { path, token, public: options.public };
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
  const {
    cache,
    context,
    nonce,
    pages = [],
    ignoreCookies,
    ignoreQuery,
    ignoreHeaders,
    ownWrites,
    framework,
    tagHeader,
    metrics,
    ...options
  } = config;
  checkOptionalFunction(context, 'context', 'of the request');
  checkOptionalFunction(nonce, 'nonce', 'of the request');
  const rules = compileRules(pages);
  const hasStore = Boolean((cache ? engineOf(cache).settings : options).store);
  const isListedCookie = compileNames(ignoreCookies ?? defaults.ignoreCookies, 'ignoreCookies');
  const ignoredHeaders = ignoreHeaders ?? defaults.ignoreHeaders;
  const isIgnoredHeader = compileNames(ignoredHeaders, 'ignoreHeaders', 'i');
  const isOrdinaryHeader = compileNames(ORDINARY_HEADERS, 'ignoreHeaders');
  return {
    adapter: resolveAdapter(framework, adapter),
    context: context as PageSettings['context'],
    nonce: nonce as PageSettings['nonce'],
    rules,
    isIgnoredCookie: (name) => name === WROTE_COOKIE || isListedCookie(name),
    isConsentCookie: compileNames(CONSENT_COOKIES, 'ignoreCookies'),
    isIgnoredParameter: compileNames(ignoreQuery ?? defaults.ignoreQuery, 'ignoreQuery'),
    isIgnoredHeader,
    isUnusualHeader: (name) => !isOrdinaryHeader(name) && !isIgnoredHeader(name),
    ownWrites: resolveOwnWrites(
      ownWrites,
      hasStore || rules.some((rule) => rule.key ?? adapter.showsCredentials),
    ),
    tagHeader: checkTagHeader(tagHeader),
    metrics: resolveMetrics(metrics),
    // Last, so that a mistake above leaves no cache running.
    cache: resolveCache(cache, options, adapter.version),
  };
}
