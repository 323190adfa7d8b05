export type { MiddlewareArgs, PageRule, SsrCacheConfig } from './config';
export { inspector, type InspectorOptions } from './inspector';
export { ssrCache, type Middleware, type SsrCacheMiddleware } from './middleware';
