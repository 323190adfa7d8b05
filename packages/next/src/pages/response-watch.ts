import type { ServerResponse } from 'node:http';

/** What Next says of a dynamic page that says nothing itself. */
export const DEFAULT_CACHE_CONTROL = 'private, no-cache, no-store, max-age=0, must-revalidate';

/**
 * Calls `refuse` for headers that look harmless in the finished response, but for who set them:
 * an app that chose Next's default Cache-Control means it, and a redirect on a path that
 * middleware matches may be that middleware's answer to one visitor.
 */
export function watchResponse(
  res: ServerResponse,
  hasMiddleware: boolean,
  refuse: (code: string) => void,
): void {
  const { getHeader, setHeader } = res;
  // Next sets its default straight after it has looked for the page's own value and found none.
  let hasJustLooked = false;

  res.getHeader = function (name) {
    const value = getHeader.call(this, name);
    hasJustLooked = name === 'Cache-Control' && value === undefined;
    return value;
  };

  res.setHeader = function (name, value) {
    const header = String(name).toLowerCase();
    if (header === 'location' && hasMiddleware) refuse('next-middleware');
    if (header === 'cache-control' && String(value) === DEFAULT_CACHE_CONTROL) {
      const isRepeat = getHeader.call(this, name) === value;
      if (!hasJustLooked && !isRepeat) refuse('private');
    }
    hasJustLooked = false;
    return setHeader.call(this, name, value);
  };
}
