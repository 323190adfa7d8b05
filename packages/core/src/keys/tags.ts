// Tags, paths and component names are invalidated alike. A prefix keeps the three apart.
import { posix } from 'node:path';
import { decodeEscapes } from '../util/strings';

const APP_PREFIX = 't:';
const PLAIN_PATH = /^(\/[a-z\d_-]+)+$/;

export function appTag(tag: string): string {
  return APP_PREFIX + tag;
}

export function componentTag(name: string): string {
  return `c:${name}`;
}

/** One tag for all hosts, queries and percent-encodings of a path. */
export function pathTag(path: string): string {
  return `p:${decodeEscapes(path.replace(/[?#].*$/s, ''))}`;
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

export function isComponentTag(tag: string): boolean {
  return tag.startsWith('c:');
}

export function isPathTag(tag: string): boolean {
  return tag.startsWith('p:');
}

/** The app's own tags among `tags`, as the app spelt them. */
export function appTagsOf(tags: readonly string[]): string[] {
  const own = tags.filter((tag) => tag.startsWith(APP_PREFIX));
  return own.map((tag) => tag.slice(APP_PREFIX.length));
}
