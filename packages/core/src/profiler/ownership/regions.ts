// Which parts of a bundle came from libraries, by its source map or by its bundler's comments.
import type { LineAndColumn } from './v8';

/** It lasts until the next one starts. */
export interface Region extends LineAndColumn {
  isLibrary: boolean;
}

export interface SourceMap {
  sourceRoot?: string;
  sources?: (string | null)[];
  mappings?: string;
  /** The indexes of third-party sources, whose paths may not show it. */
  ignoreList?: number[];
  sections?: { offset: LineAndColumn; map: SourceMap }[];
}

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
/** esbuild and Rolldown write one above each module, unless they minify. */
const MODULE_COMMENT = /^\s*\/\/(?:#region)? (\S+\.[cm]?[jt]sx?)\s*$/;

export function isLibraryPath(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path);
}

/** The first two numbers of a segment: the steps in column and in source (ECMA-426, Base64 VLQ). */
function stepsOf(segment: string): number[] {
  const steps: number[] = [];
  for (let at = 0, value = 0, shift = 0; at < segment.length && steps.length < 2; at++) {
    const digit = BASE64.indexOf(segment.charAt(at));
    value += (digit & 31) << shift;
    shift += 5;
    if (digit & 32) continue;
    steps.push(value & 1 ? -(value >>> 1) : value >>> 1);
    value = shift = 0;
  }
  return steps;
}

/** Node's own `SourceMap` would hold every mapping. This keeps the few where the owner changes. */
export function regionsOfMap(
  map: SourceMap,
  offset: LineAndColumn = { line: 0, column: 0 },
): Region[] {
  const { sections, sourceRoot = '', sources = [], mappings = '', ignoreList } = map;
  if (sections) return sections.flatMap((section) => regionsOfMap(section.map, section.offset));
  const owners = sources.map(
    (source, index) => ignoreList?.includes(index) || isLibraryPath(`${sourceRoot}/${source}`),
  );
  const regions: Region[] = [];
  let source = 0;
  for (const [index, segments] of mappings.split(';').entries()) {
    let column = index === 0 ? offset.column : 0;
    for (const [segment] of segments.matchAll(/[^,]+/g)) {
      const [columnStep = 0, sourceStep] = stepsOf(segment);
      column += columnStep;
      if (sourceStep === undefined) continue;
      const isLibrary = owners[(source += sourceStep)] ?? false;
      if (isLibrary === regions.at(-1)?.isLibrary) continue;
      regions.push({ line: offset.line + index, column, isLibrary });
    }
  }
  return regions;
}

/** None unless a comment names a library, for any file may have a comment that names another. */
export function regionsOfComments(lines: readonly string[]): Region[] {
  const regions = lines.flatMap((text, line) => {
    const path = MODULE_COMMENT.exec(text)?.[1];
    return path ? { line, column: 0, isLibrary: isLibraryPath(path) } : [];
  });
  return regions.some(({ isLibrary }) => isLibrary) ? regions : [];
}

export function regionAt(regions: readonly Region[], at: LineAndColumn): Region | undefined {
  return regions.findLast(
    ({ line, column }) => line < at.line || (line === at.line && column <= at.column),
  );
}
