import type { Engine } from '../cache/engine';
import { purgedTags, withoutOrigin } from '../cache/invalidation';
import { isDirectoryTag } from '../keys/tags';
import { withoutQuery } from '../util/paths';
import { decodeEscapes } from '../util/strings';

/** What is copied from a chat or a document may end in a zero-width space, which `trim` leaves. */
export function trimPasted(text: string): string {
  const isInk = (character: string): boolean => !/[\s\u200b\u2060]/.test(character);
  const characters = [...text];
  const start = characters.findIndex(isInk);
  return start < 0 ? '' : characters.slice(start, characters.findLastIndex(isInk) + 1).join('');
}

/** A path as `invalidate` reads what was typed. It has no query, which can hold a token. */
export function typedPathOf(typed: string): string {
  return withoutQuery(withoutOrigin(typed));
}

function plain(path: string): string {
  return decodeEscapes(path).toLowerCase();
}

function withoutLastSlash(path: string): string {
  return path.replace(/(?<=.)\/$/, '');
}

/** What was typed into Find: a part of a path, a full URL or a pattern. */
export class Search {
  readonly text: string;
  /** Set for a pattern: the directory that it stands for, decoded and in lower case. */
  private readonly directory: string | undefined;
  private readonly part: string;
  private readonly whole: string;

  constructor(engine: Engine, typed: string) {
    this.text = trimPasted(typed);
    const path = typedPathOf(this.text);
    const tags = purgedTags({ paths: [path] }, (each) => engine.rulePaths.has(each));
    this.directory = tags.find(isDirectoryTag)?.replace(/^[^/]*/, '');
    // Anything else may come from the middle of a path.
    const isWholePath = /^(\/|https?:\/\/)/i.test(this.text);
    this.part = plain(isWholePath ? path : withoutQuery(this.text));
    this.whole = withoutLastSlash(plain(path));
  }

  isExactly(path: string): boolean {
    return this.text !== '' && withoutLastSlash(plain(path)) === this.whole;
  }

  finds(path: string): boolean {
    const { directory } = this;
    if (directory !== undefined && plain(path).startsWith(directory)) return true;
    return plain(path).includes(this.part) || this.isExactly(path);
  }
}
