// A proxy tells a page some things that are the same for all guests, such as a locale, and some that
// name the visitor. They are told apart by who gets them.
import type { IncomingHttpHeaders } from 'node:http';

const MAX_LINES = 2000;
const MAX_LINE_LENGTH = 300;

export class GuestHeaders {
  /** How many guests the proxy has given each header and value. The oldest line goes first. */
  private readonly counts = new Map<string, number>();

  /** Notes what the proxy has set for a request without credentials. */
  note(names: readonly string[], headers: IncomingHttpHeaders): void {
    for (const name of names) {
      const line = lineOf(name, headers);
      const count = this.counts.get(line) ?? 0;
      this.counts.delete(line);
      this.counts.set(line, count + 1);
      if (this.counts.size > MAX_LINES) this.counts.delete(this.counts.keys().next().value ?? '');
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
