// Who wrote the code at a place in a script.
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createElement } from 'react';
import { decodeEscapes } from '../../util/strings';
import { isLibraryPath, regionAt, regionsOfComments, regionsOfMap } from './regions';
import type { Region, RawSourceMap } from './regions';
import { listScripts, locate, type CodeLocation } from './v8';

export type Author = 'app' | 'library' | 'unknown';

interface Script {
  url: string;
  /** One for all of it, or one for each part. It is worked out on first use. */
  authors?: Author | Region[];
}

/** No line that a person writes is as long on average. */
const MINIFIED_LINE_LENGTH = 300;
const BUNDLER_RUNTIME = /__webpack_require__|__turbopack_context__/;
/** A licence further down than this is not the file's own. Rollup does not say where a library begins. */
const HEADER_LENGTH = 2000;
const MAP_COMMENT = /^\/\/# sourceMappingURL=(\S+)/;

let scripts = new Map<string, Script>();

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** Only from the script itself or from the disk. A hidden map lies beside it, with no comment. */
function mappedRegions(path: string, lines: readonly string[]): Region[] {
  const url = MAP_COMMENT.exec(lines.findLast((line) => MAP_COMMENT.test(line)) ?? '')?.[1];
  const json = url?.startsWith('data:')
    ? Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString()
    : read(url ? resolve(dirname(path), decodeEscapes(url)) : `${path}.map`);
  try {
    return regionsOfMap(JSON.parse(json) as RawSourceMap);
  } catch {
    return [];
  }
}

function authorsOf(scriptId: string, url: string): Author | Region[] {
  const path = url.startsWith('file:///') ? fileURLToPath(url) : url;
  // An app may itself be installed in a node_modules, and be started there.
  if (isLibraryPath(path) && !isInsideApp(path)) return 'library';

  const source = isAbsolute(path) ? read(path) : '';
  const lines = source.split('\n');
  const mapped = source ? mappedRegions(path, lines) : [];
  const regions = mapped.length > 0 ? mapped : regionsOfComments(lines);
  if (regions.length > 0) return regions;
  const isMixed =
    source.length / lines.length > MINIFIED_LINE_LENGTH ||
    BUNDLER_RUNTIME.test(source) ||
    source.includes('@license', HEADER_LENGTH) ||
    [createElement, locate].some((code) => locate(code)?.scriptId === scriptId);
  return isMixed ? 'unknown' : 'app';
}

function isInsideApp(path: string): boolean {
  const local = relative(process.cwd(), path);
  return isAbsolute(path) && !local.startsWith('..') && !isLibraryPath(local);
}

function scriptOf(scriptId: string): Script {
  if (!scripts.has(scriptId)) {
    // Made anew, so that scripts which have been collected are forgotten.
    scripts = new Map([...listScripts()].map(([id, url]) => [id, scripts.get(id) ?? { url }]));
  }
  const script = scripts.get(scriptId) ?? { url: '', authors: 'unknown' };
  scripts.set(scriptId, script);
  return script;
}

export function authorAt(location: CodeLocation): Author {
  const script = scriptOf(location.scriptId);
  const authors = (script.authors ??= authorsOf(location.scriptId, script.url));
  if (typeof authors === 'string') return authors;
  // Before the first module come the bundler's own helpers.
  return regionAt(authors, location)?.isLibrary === false ? 'app' : 'library';
}
