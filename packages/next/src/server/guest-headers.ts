// A proxy tells a page some things that are the same for all guests, such as a locale, and some that
// name the visitor. They are told apart by who gets them.
import type { IncomingHttpHeaders } from 'node:http';
import { LRUCache } from 'lru-cache';

const MAX_LINES = 2000;
const MAX_LINE_LENGTH = 300;

export class GuestHeaders {
  /** How many guests the proxy has given each header and value. */
  private readonly counts = new LRUCache<string, number>({ max: MAX_LINES });

  /** Notes what the proxy has set for a request without credentials. */
  note(names: readonly string[], headers: IncomingHttpHeaders): void {
    for (const name of names) {
      const line = lineOf(name, headers);
      this.counts.set(line, (this.counts.get(line) ?? 0) + 1);
    }
  }

  /** An id that the proxy makes up for a newcomer is given only once. */
  has(name: string, headers: IncomingHttpHeaders): boolean {
    return (this.counts.get(lineOf(name, headers)) ?? 0) > 1;
  }
}

function lineOf(name: string, headers: IncomingHttpHeaders): string {
  return `${name}:${headers[name]}`.slice(0, MAX_LINE_LENGTH);
}
