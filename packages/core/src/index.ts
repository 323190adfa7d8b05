export { createCache, type Cache, type CacheStats } from './cache/create-cache';
export type { Invalidation, PurgeNotice } from './cache/invalidation';
export { getCache } from './request/get-cache';
export { cachedData } from './data/cached-data';
export type { DataOptions } from './data/options';
export type { CacheOptions } from './cache/options';
export type { ComponentOptions, ReactContextOption } from './cache/component-options';
export type { ClassOption } from './keys/classes';
export type { KeyResult } from './keys/context';
export type { Duration } from './util/duration';
export type { EntryInfo } from './cache/entry';
export type { CacheEvent } from './telemetry/events';
export { addTags, skipCache } from './request/scope';
export type { Store } from './stores/store';
export type { Profile, ProfiledComponent } from './telemetry/profile';
export type {
  ContextExtras,
  MetricsOptions,
  NamePattern,
  PageRequest,
  PageRule,
  SsrCacheConfig,
} from './pages/config/options';
export { defaults } from './pages/config/defaults';
export { wrapHandler, type CachedHandler } from './pages/wrap-handler';
