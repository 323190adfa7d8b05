// Tags, paths and component names are invalidated alike. A prefix keeps the three apart.
import { decodeEscapes } from '../util/strings';

const APP_PREFIX = 't:';

export function appTag(tag: string): string {
  return APP_PREFIX + tag;
}

export function componentTag(name: string): string {
  return `c:${name}`;
}

/** One tag for all hosts, queries and spellings of a path. */
export function pathTag(path: string): string {
  return `p:${decodeEscapes(path.replace(/[?#].*$/s, ''))}`;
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
