export { inspector, type InspectorOptions } from './inspector';
export {
  ssrCache,
  type PageRule,
  type SsrCacheConfig,
  type SsrCacheMiddleware,
} from './middleware';
