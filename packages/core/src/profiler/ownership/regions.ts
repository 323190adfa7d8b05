// Which parts of a bundle came from libraries, by its source map or by its bundler's comments.
import { SourceMap, type SourceMapPayload } from 'node:module';
import type { LineAndColumn } from './v8';

/** It lasts until the next one starts. */
export interface Region extends LineAndColumn {
  isLibrary: boolean;
}

export interface RawSourceMap {
  sourceRoot?: string;
  sources?: (string | null)[];
  mappings?: string;
  /** The indexes of third-party sources, whose paths may not show it. */
  ignoreList?: number[];
  sections?: { offset: LineAndColumn; map: RawSourceMap }[];
}

/** esbuild and Rolldown write one above each module, unless they minify. */
const MODULE_COMMENT = /^\s*\/\/(?:#region)? (\S+\.[cm]?[jt]sx?)\s*$/;

export function isLibraryPath(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path);
}

/** The map with its owner in place of each source, which is all that Node's reader tells of one. */
function withOwners(map: RawSourceMap): RawSourceMap {
  const { sections, sourceRoot = '', sources = [], mappings = '', ignoreList } = map;
  if (sections)
    return { sections: sections.map((each) => ({ ...each, map: withOwners(each.map) })) };
  const ownerOf = (source: string | null, index: number): string =>
    ignoreList?.includes(index) || isLibraryPath(`${sourceRoot}/${source}`) ? 'library' : 'app';
  return { mappings, sources: sources.map(ownerOf) };
}

/** A `SourceMap` holds every mapping, so it is read once, and only the changes of owner are kept. */
export function regionsOfMap(raw: RawSourceMap): Region[] {
  const map = new SourceMap(withOwners(raw) as SourceMapPayload);
  const regions: Region[] = [];
  let entry = map.findEntry(Infinity, Infinity);
  // A damaged map may give a position that is no number, from which there is no step back.
  while ('generatedLine' in entry && entry.generatedLine + entry.generatedColumn >= 0) {
    const { generatedLine: line, generatedColumn: column, originalSource } = entry;
    const isLibrary = originalSource === 'library';
    if (originalSource && isLibrary === regions.at(-1)?.isLibrary) regions.pop();
    if (originalSource) regions.push({ line, column, isLibrary });
    entry = map.findEntry(line, column - 1);
  }
  return regions.reverse();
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
