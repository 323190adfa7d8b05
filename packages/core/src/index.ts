export { createCache } from './cache/create-cache';
export type { Cache, CacheStats, Invalidation } from './cache/create-cache';
export type { CacheOptions } from './cache/options';
export type { ComponentOptions, ReactContextOption } from './model/component-options';
export type { KeyResult } from './model/context';
export type { Duration } from './model/duration';
export type { EntryInfo } from './model/entry';
export type { CacheEvent } from './model/events';
export { addTags, skipCache } from './request/scope';
export type { Store } from './stores/store';
export type { Profile, ProfiledComponent } from './model/profile';
export type {
  MetricsOptions,
  NamePattern,
  PageRequest,
  PageRule,
  SsrCacheConfig,
} from './pages/config/options';
export { wrapHandler, type CachedHandler } from './pages/wrap-handler';
