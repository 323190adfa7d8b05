import type { IncomingMessage, ServerResponse } from 'node:http';

/** What Next says of a dynamic page that says nothing itself. */
export const DEFAULT_CACHE_CONTROL = 'private, no-cache, no-store, max-age=0, must-revalidate';

const REQUEST_META = Symbol.for('NextInternalRequestMeta');

/** Whether Next's router handed the request to a page. If that cannot be told, it says no. */
function reachedPage(req: IncomingMessage): boolean {
  const meta = (req as { [REQUEST_META]?: { invokePath?: string } })[REQUEST_META];
  // It is empty while the middleware runs.
  return Boolean(meta?.invokePath);
}

/** What middleware answers or redirects itself may be meant for one visitor. */
export function watchMiddleware(
  req: IncomingMessage,
  res: ServerResponse,
  refuse: () => void,
): void {
  const { writeHead } = res;
  res.writeHead = function (this: ServerResponse, ...args: unknown[]) {
    if (!reachedPage(req) || this.hasHeader('location')) refuse();
    return Reflect.apply(writeHead, this, args) as ServerResponse;
  };
}

/** An app that chose Next's default Cache-Control means it. The finished response cannot tell. */
export function watchCacheControl(res: ServerResponse, refuse: () => void): void {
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
    if (header === 'cache-control' && String(value) === DEFAULT_CACHE_CONTROL) {
      const isRepeat = getHeader.call(this, name) === value;
      if (!hasJustLooked && !isRepeat) refuse();
    }
    hasJustLooked = false;
    return setHeader.call(this, name, value);
  };
}
