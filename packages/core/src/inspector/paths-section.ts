import type { Entry } from '../cache/entry';
import { footprint } from '../cache/memory';
import { formatBytes, formatCount, formatTime, shorten } from './format';
import { html, type Html } from './html';
import { note, purgeButton, remark, section, table, VERBATIM, type Row } from './parts';
import type { Search } from './search';
import { withoutQuery } from '../util/paths';

const MAX_PATHS = 100;
const MAX_PATH_SHOWN = 300;
const MAX_REMARKS = 4;

interface StoredPath {
  rule: string;
  variants: number;
  bytes: number;
  expiresAt: number;
  remarks: string[];
}

function groupByPath(entries: Iterable<[string, Entry]>, search: Search): Map<string, StoredPath> {
  const paths = new Map<string, StoredPath>();
  for (const [key, entry] of entries) {
    const { path: url, name, expiresAt } = entry;
    const path = url && withoutQuery(url);
    if (!path || expiresAt <= Date.now() || !search.finds(path)) continue;
    const stored = paths.get(path) ?? { rule: name, variants: 0, bytes: 0, expiresAt, remarks: [] };
    stored.variants += 1;
    stored.bytes += footprint(key, entry);
    if (entry.remark && stored.remarks.length < MAX_REMARKS) stored.remarks.push(entry.remark);
    stored.expiresAt = Math.max(stored.expiresAt, expiresAt);
    paths.set(path, stored);
  }
  return paths;
}

function rowOf([path, { rule, variants, bytes, expiresAt, remarks }]: [string, StoredPath]): Row {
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
    notes: remarks.map((text) => note('Shared', text)),
  };
}

/** The paths that have pages in this process: an exact match, then the most recently used. */
export function pathsSection(entries: Iterable<[string, Entry]>, search: Search): Html {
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
