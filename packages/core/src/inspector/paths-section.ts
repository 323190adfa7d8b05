import type { EntryInfo } from '../cache/entry';
import { formatBytes, formatCount, formatTime, shorten } from './format';
import { html, type Html } from './html';
import { purgeButton, remark, section, table, VERBATIM, type Row } from './parts';
import type { Search } from './search';
import { withoutQuery } from '../util/paths';

const MAX_PATHS = 100;
const MAX_PATH_SHOWN = 300;

interface StoredPath {
  rule: string;
  variants: number;
  bytes: number;
  expiresAt: number;
}

function groupByPath(entries: readonly EntryInfo[], search: Search): Map<string, StoredPath> {
  const paths = new Map<string, StoredPath>();
  for (const { path: url, name, bytes, expiresAt = Infinity } of entries) {
    const path = url && withoutQuery(url);
    if (!path || !search.finds(path)) continue;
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
    name: shorten(path, MAX_PATH_SHOWN),
    cells: [
      html`<span class="wraps">${rule}</span>`,
      formatCount(variants),
      formatBytes(bytes),
      lifetime,
      purgeButton('path', path),
    ],
  };
}

/** The paths that have pages in this process: an exact match, then the most recently used. */
export function pathsSection(entries: readonly EntryInfo[], search: Search): Html {
  const paths = [...groupByPath(entries, search)];
  const exact = new Set(paths.filter(([path]) => search.isExactly(path)));
  const rows = [...new Set([...exact, ...paths])].slice(0, MAX_PATHS).map(rowOf);
  const form = html`<form role="search">
    <label>
      Find a path, a part of one, or a URL
      <input type="search" name="find" value="${search.text}" ${VERBATIM} />
    </label>
    <button>Find</button>
  </form>`;
  const none = search.text ? 'No stored path matches.' : 'No page is stored in this process.';
  return section('Stored paths', form, [
    rows.length === 0 && remark(none),
    rows.length > 0 && table(['Path', 'Rule', 'Variants', 'Size', 'Kept for', ''], rows),
    paths.length > MAX_PATHS &&
      remark(`The ${MAX_PATHS} most recently used of ${formatCount(paths.length)} are shown.`),
  ]);
}
