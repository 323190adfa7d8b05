import { tanStackStartAdapter } from './frameworks/tanstack-start';
import {
  wrapFetchWithAdapter,
  type CachedFetch,
  type FetchConfig,
  type FetchHandler,
} from './pages/wrap-fetch';

export { inspector } from './fetch';
export type { CachedFetch, InspectorOptions, PageRule, SsrCacheConfig } from './fetch';

/**
 * Puts the page cache, the request context and `/metrics` in front of TanStack Start. A hit skips all
 * its middleware and every `beforeLoad`, so a rule's `key` must turn away whom those would.
 *
 * @example
 * export default { fetch: wrapFetch(handler.fetch, { pages: [{ path: '/', ttl: '1m' }] }) };
 */
export function wrapFetch<Further extends unknown[] = []>(
  handler: FetchHandler<Further>,
  config: FetchConfig<Further> = {},
): CachedFetch<Further> {
  return wrapFetchWithAdapter(handler, config, tanStackStartAdapter);
}
