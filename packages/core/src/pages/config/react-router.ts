// What React Router's framework mode does that HTTP does not show.
import type { PageAdapter } from './adapter';

/** Loader data is sent in lines. That of a deferred value which rejected or timed out begins so. */
const FAILED_LINE = /^E\d+:/m;
/** In a document, each batch of lines is a string in a script. */
const BATCH_START = '.streamController.enqueue("';
const BATCH_END = '");</script>';

/** A client-side navigation asks for `/a.data`, `/a/_.data` or `/_root.data`. */
function pathOf(rawPath: string): string {
  return rawPath.endsWith('.data') ? rawPath.replace(/((?<=\/)_(root)?)?\.data$/, '') : rawPath;
}

function hasFailedBatch(body: Buffer): boolean {
  for (let at = body.indexOf(BATCH_START); at >= 0; at = body.indexOf(BATCH_START, at + 1)) {
    const end = body.indexOf(BATCH_END, at);
    const escaped = body.toString('latin1', at + BATCH_START.length, end < 0 ? undefined : end);
    const lines = escaped.replace(/\\(.)/g, (_escape, letter) => (letter === 'n' ? '\n' : ' '));
    if (FAILED_LINE.test(lines)) return true;
  }
  return false;
}

export const reactRouterAdapter: PageAdapter = {
  pathOf,
  usesFetch: true,
  isAction: ({ path }, contentType) =>
    path.endsWith('.data') || contentType.startsWith('text/html'),
  refuseBody(body, response) {
    const isData = response.header('content-type')?.startsWith('text/x-script');
    const hasFailed = isData ? FAILED_LINE.test(body.toString('latin1')) : hasFailedBatch(body);
    return hasFailed ? 'render-error' : undefined;
  },
};
