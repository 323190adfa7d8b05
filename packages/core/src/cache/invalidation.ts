// What `invalidate` takes, and how that is read.
import { ANY_DIRECTORY_TAG, appTag, componentTag, directoryTags, pathTags } from '../keys/tags';
import { isStringArray, rejectUnknownOptions, setupError } from '../util/errors';
import { checkOptionalBoolean } from '../util/option-checks';
import { withoutQuery } from '../util/paths';

export interface Invalidation {
  tags?: readonly string[];
  /**
   * Paths, full URLs, or patterns such as `/blog/:slug` and `/blog/*`, which purge all under their
   * fixed start. Each covers all hosts, queries and variants.
   */
  paths?: readonly string[];
  /** Component names. Pages and components that hold them go too. */
  components?: readonly string[];
  /** What has a `staleWhileRevalidate` or `staleIfError` becomes stale. The rest goes. */
  soft?: boolean;
}

export interface PurgeRequest extends Invalidation {
  all?: boolean;
  /** For a purge that any visitor can cause. Its paths are no patterns, and no CDN hears of it. */
  isImplicit?: boolean;
  /** The cache's own, from `keys/tags.ts`. */
  ownTags?: readonly string[];
}

/** What `onPurge` is told. */
export interface PurgeNotice {
  /** Spelt as in the `tagHeader`. */
  tags: string[];
  /** Each starts with a slash. Patterns are passed on as they are. */
  paths: string[];
  components: string[];
  /** Set by `clear()`. */
  all: boolean;
  soft: boolean;
}

const LISTS = ['tags', 'paths', 'components'] as const;
const ORIGIN = /^https?:\/\/[^/?#]*/i;
/** A colon after a letter is taken for text, as in `/wiki/Talk:Hats`. */
const FIRST_VARIABLE = /[*{]|(?<![\p{L}\d]):[\p{L}_$"]/u;

export function withoutOrigin(given: string): string {
  const path = given.replace(ORIGIN, '');
  return path.startsWith('/') ? path : `/${path}`;
}

export function checkInvalidation(what: Invalidation): Invalidation {
  if (typeof what !== 'object' || what === null || Array.isArray(what)) {
    throw setupError('invalidate', `takes an object, such as { tags: ['product:42'] }.`);
  }
  rejectUnknownOptions(what, [...LISTS, 'soft'], 'invalidate.');
  for (const field of LISTS) {
    if (what[field] !== undefined && !isStringArray(what[field])) {
      throw setupError(`invalidate.${field}`, 'must be an array of strings.');
    }
  }
  checkOptionalBoolean(what.soft, 'invalidate.soft');
  return { ...what, paths: what.paths?.map(withoutOrigin) };
}

/** None for a plain path. */
function patternTags(pattern: string, isRule: boolean): string[] {
  const bare = withoutQuery(pattern);
  const at = bare.search(isRule ? /[*{:]/ : FIRST_VARIABLE);
  if (at < 0) return [];
  const [start, rest] = [bare.slice(0, at), bare.slice(at)];
  // `/blog{/:slug}` is `/blog`, or under `/blog/`.
  const isOptionalSegment = /^\{\/[^{}]*\}$/.test(rest);
  const directory = directoryTags(isOptionalSegment ? `${start}/` : start).slice(-1);
  return [ANY_DIRECTORY_TAG, ...directory, ...(rest.startsWith('{') ? pathTags(start) : [])];
}

/** `isRule` says whether a page rule has that very path. */
export function purgedTags(what: PurgeRequest, isRule: (path: string) => boolean): string[] {
  const { tags = [], paths = [], components = [], ownTags = [], isImplicit } = what;
  return [
    ...tags.map(appTag),
    ...paths.flatMap(pathTags),
    ...(isImplicit ? [] : paths.flatMap((path) => patternTags(path, isRule(path)))),
    ...components.map(componentTag),
    ...ownTags,
  ];
}
