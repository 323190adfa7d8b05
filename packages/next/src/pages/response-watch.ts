import type { IncomingMessage, ServerResponse } from 'node:http';
import { onHead, watchHeaders } from '#core/adapter';
import { metaOf } from '../internals';

/** What Next says of a dynamic page that says nothing itself. */
export const DEFAULT_CACHE_CONTROL = 'private, no-cache, no-store, max-age=0, must-revalidate';

/** What middleware answers or redirects itself may be meant for one visitor. */
export function watchMiddleware(
  req: IncomingMessage,
  res: ServerResponse,
  refuse: () => void,
): void {
  onHead(res, () => {
    const reachedPage = Boolean(metaOf(req)?.invokePath);
    if (!reachedPage || res.hasHeader('location')) refuse();
  });
}

/** An app that chose Next's default Cache-Control means it. The finished response cannot tell. */
export function watchCacheControl(res: ServerResponse, refuse: () => void): void {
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
