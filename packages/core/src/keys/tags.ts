// The app's tags, paths and names are all purged as tags. A prefix keeps each kind apart.
import { posix } from 'node:path';
import { withoutQuery } from '../util/paths';
import { decodeEscapes } from '../util/strings';

const APP_PREFIX = 't:';
const PLAIN_PATH = /^(\/[a-z\d_-]+)+$/;

export function appTag(tag: string): string {
  return APP_PREFIX + tag;
}

export function componentTag(name: string): string {
  return `c:${name}`;
}

/** For the pages that members share: those of a rule, or of one URL. */
export function sharingTag(name: string): string {
  return `s:${name}`;
}

/** One tag for all hosts, queries and percent-encodings of a path. */
export function pathTag(path: string): string {
  return `p:${decodeEscapes(withoutQuery(path))}`;
}

/**
 * Routers take `/Shop/`, `//shop` and `/x/../shop` for `/shop`. Both a page and a purge carry that
 * plain spelling beside their own, so they meet however each was spelt.
 */
export function pathTags(path: string): string[] {
  const own = pathTag(path);
  if (PLAIN_PATH.test(path)) return [own];
  const bare = posix.normalize(own.slice(2).replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
  return [...new Set([own, `p:${bare}`, `p:${bare.toLowerCase()}`])];
}

/** The tag that every page has. */
export const ROOT_DIRECTORY_TAG = 'd:/';
/** Every purge of a directory has this too. It ends the stored pages that have no directory tags. */
export const ANY_DIRECTORY_TAG = 'd:';
const MAX_DIRECTORY_DEPTH = 8;

/** The tags of the directories that a path is in, from the root down: `/`, `/blog/`, `/blog/2024/`. */
export function directoryTags(path: string): string[] {
  const plain = posix.normalize(pathTag(path).slice(2).replaceAll('\\', '/')).toLowerCase();
  const tags = [ROOT_DIRECTORY_TAG];
  for (const name of plain.split('/').slice(1, -1).slice(0, MAX_DIRECTORY_DEPTH)) {
    tags.push(`${tags.at(-1)}${name}/`);
  }
  return tags;
}

/** What the tags of a page of the first release lack. */
export function missingDirectoryTags(tags: readonly string[]): string[] {
  if (tags.includes(ROOT_DIRECTORY_TAG)) return [];
  const paths = tags
    .filter(isPathTag)
    .map((tag) => tag.slice(2).replace(/[%?#]/g, encodeURIComponent));
  return [...new Set(paths.flatMap(directoryTags))];
}

/** A tag as a header holds it, and as a CDN is asked to purge it. */
export function cdnSpelling(tag: string): string {
  // By way of UTF-8, since a lone surrogate cannot be encoded.
  return /^[!-+\--~]*$/.test(tag) ? tag : encodeURIComponent(Buffer.from(tag).toString());
}

export function isComponentTag(tag: string): boolean {
  return tag.startsWith('c:');
}

export function isDirectoryTag(tag: string): boolean {
  return tag.startsWith(ROOT_DIRECTORY_TAG);
}

export function isPathTag(tag: string): boolean {
  return tag.startsWith('p:');
}

/** The app's own tags among `tags`, as the app spelt them. */
export function appTagsOf(tags: readonly string[]): string[] {
  const own = tags.filter((tag) => tag.startsWith(APP_PREFIX));
  return own.map((tag) => tag.slice(APP_PREFIX.length));
}
