import type { IncomingMessage } from 'node:http';
import type { PageAdapter, PageSettings, RequestTraits } from '#core/adapter';
import type { Site } from '../build/site';
import { metaOf, REVALIDATED_TAGS_HEADER } from '../internals';
import { rawPathOf } from '../pages/address';
import { createPageAdapter } from '../pages/adapter';
import type { ProxyPasses } from './proxy-pass';

/** We put it on an action's request, and Next copies it to the request for the action's `redirect()`. */
export const IN_ACTION_HEADER = 'x-ssr-cache-action';

const DOT_SEGMENT = /\/(\.|%2e){1,2}(\/|$)/i;

/** The adapter for requests that come to the cache after the proxy, redirects and rewrites. */
export function createRoutedAdapter(
  site: Site,
  passes: ProxyPasses,
  settingsOf: () => PageSettings,
): PageAdapter {
  const routed = { ...site, middleware: [], conditionalRoutes: [], detectsLocale: false };
  const adapter = createPageAdapter(routed);

  function describe(req: IncomingMessage): RequestTraits | undefined {
    const { headers } = req;
    const followsWrite =
      req.method !== 'POST' && (IN_ACTION_HEADER in headers || REVALIDATED_TAGS_HEADER in headers);
    const traits = { ...adapter.describe?.(req), followsWrite };
    if (traits.unruled || traits.bypass) return traits;
    const meta = metaOf(req);
    if (!meta?.invokePath || meta.invokeError) return { ...traits, bypass: 'next-internal' };
    if (DOT_SEGMENT.test(rawPathOf(req))) return { ...traits, bypass: 'ambiguous-path' };

    const { isIgnoredParameter, isIgnoredHeader } = settingsOf();
    const query = Object.entries(meta.invokeQuery ?? {}).filter(
      ([name]) => !isIgnoredParameter(name),
    );
    const route = [meta.invokePath, meta.invokeOutput, meta.invokeStatus, meta.locale, query];
    return {
      ...traits,
      key: traits.key + JSON.stringify([route, passes.keyOf(req, isIgnoredHeader)]),
    };
  }

  return { ...adapter, describe, coversEarlierReads: true, refuseHead: undefined };
}
