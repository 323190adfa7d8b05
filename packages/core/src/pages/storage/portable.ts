// Pages and directories on their way through the shared tier. docs/pages.md describes the format,
// and test/pages/fixtures holds entries that every release must read.
import type { EntryMeta, PortableEntry } from '../../model/entry';
import { createDirectory, type Directory, type Listing } from './directory';
import { createPage, type Lifetime, type Page, type PageHead } from './page';

type Check = (value: unknown) => boolean;

interface PageData {
  kind: 'page/1';
  path: string;
  renderMs: number;
  head: PageHead;
  lifetime: Lifetime;
}

interface DirectoryData extends Listing {
  kind: 'directory/1';
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const string: Check = (value) => typeof value === 'string';
const boolean: Check = (value) => typeof value === 'boolean';
const number: Check = Number.isFinite;
const index: Check = (value) => Number.isInteger(value) && (value as number) >= 0;
const status: Check = (value) => index(value) && /^[2-9]\d\d$/.test(String(value));
const equalTo =
  (expected: unknown): Check =>
  (value) =>
    value === expected;
const matching =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === 'string' && pattern.test(value);
const either =
  (a: Check, b: Check): Check =>
  (value) =>
    a(value) || b(value);
const listOf =
  (item: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(item);
const pairOf =
  (a: Check, b: Check): Check =>
  (value) =>
    Array.isArray(value) && a(value[0]) && b(value[1]);
const recordOf =
  (name: Check, item: Check): Check =>
  (value) =>
    isObject(value) && Object.entries(value).every(pairOf(name, item));

function shape<T>(fields: Record<keyof T, Check>): (value: unknown) => value is T {
  const checks = Object.entries<Check>(fields);
  return (value): value is T => isObject(value) && checks.every(([name, is]) => is(value[name]));
}

// Node throws on a header that HTTP does not allow, and a stored cookie is never replayed.
const headerName = matching(/^(?!set-cookie$)[\w!#$%&'*+.^`|~-]+$/i);
const headerText = matching(/^[\t -~\x80-\xff]*$/);
const headerTextWithNonces: Check = (value) =>
  typeof value === 'string' && headerText(value.replace(/\0\d+\0/g, ''));

const isPageData = shape<PageData>({
  kind: equalTo('page/1'),
  path: string,
  renderMs: number,
  head: shape<PageHead>({
    status,
    statusMessage: headerText,
    headers: recordOf(headerName, either(headerTextWithNonces, listOf(headerTextWithNonces))),
    appended: listOf(pairOf(headerName, listOf(headerTextWithNonces))),
    removed: listOf(headerName),
    vary: headerText,
    etag: headerText,
    encodedEtag: headerText,
    lastModified: headerText,
    compressible: boolean,
    statesLength: boolean,
    hasNonce: boolean,
    gaps: listOf(pairOf(index, index)),
    fingerprint: string,
  }),
  lifetime: shape<Lifetime>({
    bornAt: number,
    freshUntil: number,
    refreshUntil: number,
    fallbackUntil: number,
    validators: either(equalTo(null), recordOf(matching(/^if-[a-z-]+$/), headerText)),
  }),
});

const isDirectoryData = shape<DirectoryData>({
  kind: equalTo('directory/1'),
  vary: listOf(string),
  disputedUntil: number,
  variants: listOf(
    shape<Listing['variants'][number]>({
      selector: string,
      audience: string,
      marks: either(equalTo(null), listOf(string)),
      fingerprint: string,
      expiresAt: number,
    }),
  ),
});

function metaOf({ layer, name, date, expiresAt, tags }: EntryMeta): EntryMeta {
  return { layer, name, date, expiresAt, tags };
}

export function exportPage(page: Page): PortableEntry {
  const { path, renderMs, head, lifetime, body } = page;
  const data: PageData = { kind: 'page/1', path, renderMs, head, lifetime };
  return { ...metaOf(page), data, body };
}

export function importPage(entry: PortableEntry | undefined): Page | undefined {
  if (!entry || !isPageData(entry.data)) return undefined;
  const { body = Buffer.alloc(0), data } = entry;
  return createPage(entry, { head: data.head, body, encoded: {} }, data);
}

export function exportDirectory(directory: Directory): PortableEntry {
  const data: DirectoryData = { kind: 'directory/1', ...directory.listing };
  return { ...metaOf(directory), data };
}

export function importDirectory(entry: PortableEntry | undefined): Directory | undefined {
  if (!entry || !isDirectoryData(entry.data)) return undefined;
  const { vary, variants, disputedUntil } = entry.data;
  return createDirectory({ vary, variants, disputedUntil }, [entry]);
}
