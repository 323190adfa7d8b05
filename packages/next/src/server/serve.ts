// Puts the page cache between Next's routing and its render.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Cache, SsrCacheConfig } from '#core';
import { createPageCache, currentScope, engineOf, RequestState, runInScope } from '#core/adapter';
import type { Engine, PageCache } from '#core/adapter';
import { Routing } from '../build/routing';
import type { Site } from '../build/site';
import { cacheNotes } from '../caches/cache-notes';
import { isNextsOwnServer, metaOf, REVALIDATE_HEADER, type Next } from '../internals';
import { pagePathOf, rawPathOf } from '../pages/address';
import { refuseIfMadePrivate } from '../pages/response-watch';
import { EarlyHits } from './early-hits';
import { InternalEntries } from './internal-entries';
import { ProxyPasses } from './proxy-pass';
import { createRoutedAdapter, IN_ACTION_HEADER } from './routed-adapter';

/** For `res.revalidate()`. The path is purged once its new page is ready, or else at the end. */
function revalidate(
  engine: Engine,
  path: string,
  res: ServerResponse,
  proceed: () => unknown,
): unknown {
  const request = new RequestState();
  request.purges = currentScope()?.request?.purges;
  const scope = { request, engine, sequence: request.sequence, wantsFresh: true };
  return runInScope(scope, async () => {
    let purged: Promise<void> | undefined;
    const purgePath = (): Promise<void> =>
      (purged ??= engine.purge({ paths: [path] }).catch(() => {}));
    cacheNotes().purgePath = purgePath;
    await proceed();
    if (res.statusCode < 400) await purgePath();
  });
}

export function servePages(next: Next, site: Site, config: SsrCacheConfig): Cache {
  const passes = new ProxyPasses();
  const entries = new InternalEntries(next, site);
  const adapter = createRoutedAdapter(site, passes, entries, () => pages.settings);
  // A background refresh enters through the HTTP server, so that the proxy runs for it too.
  const pages: PageCache = createPageCache(config, (_req, res) => res.destroy(), adapter);
  const engine = engineOf(pages.cache);
  if (!engine.enabled) return pages.cache;
  // The router chooses a locale by headers, and a custom server may do anything before it.
  const isRoutedByUrl = isNextsOwnServer() && site.locales.length === 0;
  const earlyHits = isRoutedByUrl && new EarlyHits(pages, new Routing(next.distDir, site));

  function render(req: IncomingMessage, res: ServerResponse, proceed: () => unknown): unknown {
    const { url, headers } = req;
    const urlOfPass = passes.tidy(req);
    req.url = entries.urlOf(req) ?? urlOfPass;
    const { revalidateSecret } = next.prerenders;
    if (revalidateSecret && headers[REVALIDATE_HEADER] === revalidateSecret) {
      const path = pagePathOf(rawPathOf(req), site) ?? rawPathOf(req);
      req.url = url;
      return revalidate(engine, path, res, proceed);
    }
    if (earlyHits && entries.isOnlyOne(req)) earlyHits.note(req, res);
    if (req.method === 'POST' && 'next-action' in headers) headers[IN_ACTION_HEADER] = '1';
    return pages.handle(req, res, () => {
      req.url = url;
      refuseIfMadePrivate(res);
      return proceed();
    });
  }

  next.wrapRequests((req, res, proceed) =>
    metaOf(req)?.middlewareInvoke ? passes.run(req, proceed) : render(req, res, proceed),
  );
  return pages.cache;
}
