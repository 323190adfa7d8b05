// A dry run sets no cookie. To tell which visitors have written, it keeps their marks in this process,
// under the credentials that they have.
import { LRUCache } from 'lru-cache';
import { digest } from '../../keys/key-of';
import type { Exchange } from '../exchange';
import { cookiePairsOf } from '../http/credentials';
import { linesOf } from '../http/fields';
import { readMark, type WriteMark } from '../http/write-mark';
import { MAX_PAGE_NOTES } from '../limits';
import { mayBeIdentity } from '../policy/stakes';

/** A request with more is not looked at whole. */
const MAX_CREDENTIALS = 20;

function keysOf(pairs: string[]): string[] {
  const own = pairs.filter((pair) => mayBeIdentity(pair.slice(pair.indexOf('=') + 1)));
  return own.slice(0, MAX_CREDENTIALS).map((pair) => digest(pair));
}

function pairsOf({ headers }: Exchange): string[] {
  return [`authorization=${headers.authorization ?? ''}`, ...cookiePairsOf(headers.cookie)];
}

export class UnsentMarks {
  private readonly marks = new LRUCache<string, WriteMark>({ max: MAX_PAGE_NOTES });

  /** Call it once the headers have gone out: a login's cookie is set last. */
  keep(exchange: Exchange, cookie: string): void {
    const given = linesOf(exchange.outgoing.getHeader('set-cookie'));
    const pairs = [...given.flatMap((line) => cookiePairsOf(line)[0] ?? []), ...pairsOf(exchange)];
    for (const key of keysOf(pairs)) this.marks.set(key, readMark(cookie));
  }

  find(exchange: Exchange): WriteMark | undefined {
    const found = keysOf(pairsOf(exchange)).flatMap((key) => this.marks.get(key) ?? []);
    return found.sort((a, b) => b.time - a.time)[0];
  }
}
