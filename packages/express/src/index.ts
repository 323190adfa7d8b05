export type { PageRule, SsrCacheConfig } from './config';
export { inspector, type InspectorOptions } from './inspector';
export { ssrCache, type SsrCacheMiddleware } from './middleware';
