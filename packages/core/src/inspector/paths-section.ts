import type { EntryInfo } from '../cache/entry';
import { formatBytes, formatCount, formatTime } from './format';
import { html, type Html } from './html';
import { purgeButton, remark, section, table, type Row } from './parts';

const MAX_PATHS = 100;
const MAX_PATH_SHOWN = 300;

interface StoredPath {
  rule: string;
  variants: number;
  bytes: number;
  expiresAt: number;
}

function groupByPath(entries: readonly EntryInfo[], filter: string): Map<string, StoredPath> {
  const paths = new Map<string, StoredPath>();
  for (const { path: url, name, bytes, expiresAt = Infinity } of entries) {
    // A query can hold a token.
    const path = url?.replace(/[?#].*$/s, '');
    if (!path?.includes(filter)) continue;
    const stored = paths.get(path) ?? { rule: name, variants: 0, bytes: 0, expiresAt };
    stored.variants += 1;
    stored.bytes += bytes;
    stored.expiresAt = Math.max(stored.expiresAt, expiresAt);
    paths.set(path, stored);
  }
  return paths;
}

function rowOf([path, { rule, variants, bytes, expiresAt }]: [string, StoredPath]): Row {
  const lifetime = expiresAt === Infinity ? 'no limit' : formatTime(expiresAt - Date.now());
  return {
    name: path.length > MAX_PATH_SHOWN ? `${path.slice(0, MAX_PATH_SHOWN)}…` : path,
    cells: [rule, formatCount(variants), formatBytes(bytes), lifetime, purgeButton('path', path)],
  };
}

/** The paths that have pages in this process and contain `filter`, most recently used first. */
export function pathsSection(entries: readonly EntryInfo[], filter: string): Html {
  const paths = groupByPath(entries, filter);
  const rows = [...paths].slice(0, MAX_PATHS).map(rowOf);
  const search = html`<form role="search">
    <input type="search" name="find" value="${filter}" aria-label="Part of a path" />
    <button>Find</button>
  </form>`;
  return section('Stored paths', search, [
    rows.length > 0
      ? table(['Path', 'Rule', 'Variants', 'Size', 'Kept for', ''], rows)
      : remark(filter ? 'No stored path matches.' : 'No page is stored in this process.'),
    paths.size > MAX_PATHS &&
      remark(`The ${MAX_PATHS} most recently used of ${formatCount(paths.size)} are shown.`),
  ]);
}
