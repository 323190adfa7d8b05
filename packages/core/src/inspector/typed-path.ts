// A path as somebody types or pastes it, read the way `invalidate` reads it.
import type { Engine } from '../cache/engine';
import { checkInvalidation, purgedTags } from '../cache/invalidation';
import { coveragesOf } from '../cache/rule-coverage';
import { isDirectoryTag } from '../keys/tags';
import { withoutQuery } from '../util/paths';

export interface TypedPath {
  /** It starts with a slash, and has no origin and no query. */
  path: string;
  /** Set for a pattern: the directory that it stands for, decoded and in lower case. */
  directory: string | undefined;
  /** The name of the rule that covers it. A pattern has none. */
  rule: string | undefined;
  isCovered: boolean;
}

/** What is copied from a chat or a document may end in a zero-width space, which `trim` leaves. */
export function trimPasted(text: string): string {
  const isInk = (character: string): boolean => !/[\s\u200b\u2060]/.test(character);
  const characters = [...text];
  const start = characters.findIndex(isInk);
  return start < 0 ? '' : characters.slice(start, characters.findLastIndex(isInk) + 1).join('');
}

export function readPath(engine: Engine, typed: string): TypedPath {
  const paths = checkInvalidation({ paths: [typed] }).paths ?? [];
  // A query can hold a token.
  const path = withoutQuery(paths.join());
  const tags = purgedTags({ paths }, (each) => engine.rulePaths.has(each));
  const directory = tags.find(isDirectoryTag)?.replace(/^[^/]*/, '');
  const all = coveragesOf(engine);
  if (directory !== undefined) {
    const isCovered = all.some((coverage) => coverage.mayCoverUnder(directory));
    return { path, directory, rule: undefined, isCovered };
  }
  const rule = all.map((coverage) => coverage.ruleFor(path)).find(Boolean)?.name;
  return { path, directory, rule, isCovered: rule !== undefined };
}
