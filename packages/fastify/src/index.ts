export type { FastifyPageRequest, PageRule, SsrCacheConfig } from './config';
export { inspector, type InspectorOptions } from './inspector';
export { ssrCache } from './plugin';
