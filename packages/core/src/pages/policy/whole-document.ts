import type { PageAdapter } from '../adapter';

/** A document's first tag lies within so many bytes. */
const START_BYTES = 1024;

function isOpenDocument(body: Buffer): boolean {
  if (!/<html[\s>]/i.test(body.toString('latin1', 0, START_BYTES))) return false;
  return body.lastIndexOf('</html>') < 0 && body.lastIndexOf('</HTML>') < 0;
}

/** Helpers such as `hono/streaming` close a body cleanly after an error, so only its text shows that. */
export function refusingOpenDocuments(adapter: PageAdapter): PageAdapter {
  return {
    ...adapter,
    refuseBody(body, response) {
      const isHtml = /^\s*text\/html/i.test(response.header('content-type') ?? 'text/html');
      return isHtml && isOpenDocument(body) ? 'truncated' : adapter.refuseBody?.(body, response);
    },
  };
}
