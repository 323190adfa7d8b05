import type { Cache } from './cache/create-cache';
import type { InspectorOptions as Options } from './inspector/create-inspector';
import { createFetchInspector } from './inspector/fetch-inspector';

export { wrapFetch } from './pages/wrap-fetch';
export type {
  CachedFetch,
  FetchConfig as SsrCacheConfig,
  FetchPageRule as PageRule,
} from './pages/wrap-fetch';

export type InspectorOptions = Options<Request>;

/** Serves a page that shows what the cache does and can purge it. Give it a path of its own. */
export function inspector(
  cache: Cache,
  options: InspectorOptions,
): (request: Request) => Promise<Response> {
  const serve = createFetchInspector(cache, options);
  return (request) => serve(request, request);
}
