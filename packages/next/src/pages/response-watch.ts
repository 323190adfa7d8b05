import type { ServerResponse } from 'node:http';
import { currentScope, watchHeaders } from '#core/adapter';

/** What Next says of a dynamic page that says nothing itself. */
export const DEFAULT_CACHE_CONTROL = 'private, no-cache, no-store, max-age=0, must-revalidate';

/** An app that chose Next's default Cache-Control means it. The finished response cannot tell. */
export function refuseIfMadePrivate(res: ServerResponse): void {
  const { dependencies: page, request } = currentScope() ?? {};
  if (!page || !request?.capturedFor || request.capturedFor.ignoreCacheControl) return;
  const refuse = (): void => page.refuse({ code: 'private' });
  // If it is there already, earlier middleware, the proxy or next.config.js has chosen it.
  if (res.getHeader('cache-control') === DEFAULT_CACHE_CONTROL) return refuse();

  // Next sets its default straight after it has looked for the page's own value and found none.
  let hasJustLooked = false;

  watchHeaders(res, {
    read(name, value) {
      hasJustLooked = name === 'Cache-Control' && value === undefined;
    },
    set(name, value, current) {
      const isDefault =
        name.toLowerCase() === 'cache-control' && `${value}` === DEFAULT_CACHE_CONTROL;
      if (isDefault && !hasJustLooked && current !== value) refuse();
      hasJustLooked = false;
    },
  });
}
