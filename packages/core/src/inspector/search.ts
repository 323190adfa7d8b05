import type { Engine } from '../cache/engine';
import { withoutQuery } from '../util/paths';
import { decodeEscapes } from '../util/strings';
import { readPath, trimPasted, type TypedPath } from './typed-path';

function plain(path: string): string {
  return decodeEscapes(path).toLowerCase();
}

function withoutLastSlash(path: string): string {
  return path.replace(/(?<=.)\/$/, '');
}

/** What was typed into Find: a part of a path, a full URL or a pattern. */
export class Search {
  readonly text: string;
  readonly asPath: TypedPath;
  /** It is a URL or starts with a slash. Anything else may come from the middle of a path. */
  readonly isWholePath: boolean;
  private readonly part: string;
  private readonly whole: string;

  constructor(engine: Engine, typed: string) {
    this.text = trimPasted(typed);
    this.asPath = readPath(engine, this.text);
    this.isWholePath = /^(\/|https?:\/\/)/i.test(this.text);
    this.part = plain(this.isWholePath ? this.asPath.path : withoutQuery(this.text));
    this.whole = withoutLastSlash(plain(this.asPath.path));
  }

  isExactly(path: string): boolean {
    return this.text !== '' && withoutLastSlash(plain(path)) === this.whole;
  }

  finds(path: string): boolean {
    const { directory } = this.asPath;
    if (directory !== undefined && plain(path).startsWith(directory)) return true;
    return plain(path).includes(this.part) || this.isExactly(path);
  }
}
