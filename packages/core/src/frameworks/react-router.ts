// What React Router's framework mode does that HTTP does not show.
import { createRequire } from 'node:module';
import type { PageAdapter } from '../pages/adapter';

/** Loader data is sent in lines. That of a deferred value which rejected or timed out begins so. */
const FAILED_LINE = /^E\d+:/m;
/** In a document, each batch of lines is a string in a script. */
const BATCH_START = '.streamController.enqueue("';
const BATCH_END = '");</script>';

/** A client-side navigation asks for `/a.data` or `/a/_.data`, and before version 8 `/_root.data`. */
const DATA_SUFFIX = /((?<=\/)_)?\.data$/;
const OLD_DATA_SUFFIX = /((?<=\/)_(root)?)?\.data$/;

/** That of the app's own copy. A server that has bundled it is taken to have the older one. */
function installedMajor(): number {
  try {
    // A bundler would take a plain call for an import.
    const load = Reflect.apply(createRequire, undefined, [
      `${process.cwd()}/app.js`,
    ]) as NodeJS.Require;
    return parseInt((load('react-router/package.json') as { version: string }).version);
  } catch {
    return 7;
  }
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

export function createReactRouterAdapter(): PageAdapter {
  const suffix = installedMajor() >= 8 ? DATA_SUFFIX : OLD_DATA_SUFFIX;
  return {
    pathOf: (rawPath) => (rawPath.endsWith('.data') ? rawPath.replace(suffix, '') : rawPath),
    // A future flag of version 7 gives it the newer meaning too.
    otherPathOf: (rawPath) =>
      rawPath.endsWith('/_root.data') ? rawPath.replace(DATA_SUFFIX, '') : undefined,
    holdsLayout: (url) => /^[^?]*\.data($|\?)/.test(url) && !url.includes('_routes'),
    usesFetch: true,
    isAction: ({ path }, contentType) =>
      path.endsWith('.data') || contentType.startsWith('text/html'),
    refuseBody(body, response) {
      const isData = response.header('content-type')?.startsWith('text/x-script');
      const hasFailed = isData ? FAILED_LINE.test(body.toString('latin1')) : hasFailedBatch(body);
      return hasFailed ? 'render-error' : undefined;
    },
  };
}
