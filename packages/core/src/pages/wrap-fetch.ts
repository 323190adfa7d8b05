import type { Cache } from '../cache/create-cache';
import { setupError } from '../util/errors';
import type { PageAdapter } from './adapter';
import type { PageRequest, PageRule } from './config/options';
import { createFetchCache, type FetchOptions } from './fetch-cache';
import type { Answer } from './fetch/visit';

/** The second argument of a rule's functions. */
export interface FetchPageRequest extends Pick<PageRequest, 'params'> {
  request: Request;
}

export type FetchConfig<Further = readonly unknown[]> = FetchOptions<
  Request,
  FetchPageRequest,
  Further
>;
export type FetchPageRule = PageRule<Request, FetchPageRequest>;

export type FetchHandler<Further extends unknown[]> = (
  request: Request,
  ...further: Further
) => Answer;

/** A Fetch handler with the cache in front of it. */
export type CachedFetch<Further extends unknown[] = []> = FetchHandler<Further> & { cache: Cache };

/** `wrapFetch`, for a framework that has more to tell than HTTP does. */
export function wrapFetchWithAdapter<Further extends unknown[]>(
  handler: FetchHandler<Further>,
  config: FetchConfig<Further>,
  adapter: PageAdapter,
): CachedFetch<Further> {
  if (typeof handler !== 'function') {
    throw setupError('handler', 'must be a function from a Request to a Response.');
  }
  const wrapped: FetchHandler<Further> = (request, ...further) =>
    pages.handle(
      {
        request,
        subject: request,
        argumentsFor: (params): FetchPageRequest => ({ request, params }),
        next: () => handler(request, ...further),
      },
      further,
    );
  const reenter = (request: Request, further: readonly unknown[]): Answer =>
    wrapped(request, ...(further as Further));
  const pages = createFetchCache(config as FetchConfig, reenter, adapter);
  return Object.assign(wrapped, { cache: pages.cache });
}

/**
 * Puts the page cache, the request context and `/metrics` in front of a Fetch handler. A hit skips
 * the whole handler, its authentication too.
 *
 * @example
 * export default { fetch: wrapFetch(handler, { pages: [{ path: '/', ttl: '1m' }] }) };
 */
export function wrapFetch<Further extends unknown[] = []>(
  handler: FetchHandler<Further>,
  config: FetchConfig<Further> = {},
): CachedFetch<Further> {
  return wrapFetchWithAdapter(handler, config, {});
}
