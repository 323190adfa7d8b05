// What some code has read of a request. Most requests are hits, so reads are only logged, and the
// log is made sense of when a page is stored.

/** A longer log is folded into its set of names. */
const MAX_LOG_LENGTH = 2048;
/** Past this many, the page is not stored. */
const MAX_NAMES = 256;

/** Loggers and proxies often leave these out of a copy. */
const SKIPPABLE = new Set(['cookie', 'authorization']);
/** A second pass over so few names may be reads by name, in their order by chance. */
const SHORTEST_REPEATED_RUN = 4;
/** A loop may read each value more than once, as in `if (h[name]) copy[name] = h[name]`. */
const REPEATS = [1, 2, 3];

/** Where the run through `order` that starts at `from` ends, or -1 if there is none. */
function endOfRun(log: string[], from: number, order: string[], repeats: number): number {
  let at = from;
  for (const name of order) {
    const start = at;
    while (at - start < repeats && log[at] === name) at++;
    if (at - start < repeats && !SKIPPABLE.has(name)) return -1;
  }
  return at;
}

/** Takes the first run through `order` out of `log`, and says whether there was one. */
function removeRun(log: string[], order: string[]): boolean {
  for (let at = 0; at < log.length; at++) {
    for (const repeats of REPEATS) {
      const end = endOfRun(log, at, order, repeats);
      if (end <= at) continue;
      log.splice(at, end - at);
      return true;
    }
  }
  return false;
}

export class Reads {
  hasOverflowed = false;
  private values: string[] = [];
  private checks: string[] = [];
  private orders: string[][] = [];
  private named: Set<string> | undefined;
  private listings: Map<string, number> | undefined;

  read(name: string): void {
    if (this.values.push(name) > MAX_LOG_LENGTH) this.names();
  }

  check(name: string): void {
    if (this.checks.push(name) > MAX_LOG_LENGTH) this.names();
  }

  /** `prefix` says what was listed, and begins each of the names. It is empty for headers. */
  list(prefix: string, names: string[]): void {
    (this.listings ??= new Map()).set(prefix, this.timesListed(prefix) + 1);
    if (names.length > 0 && this.orders.push(names) > MAX_NAMES) this.names();
  }

  forgetListings(prefix: string): void {
    this.listings?.delete(prefix);
  }

  timesListed(prefix: string): number {
    return this.listings?.get(prefix) ?? 0;
  }

  /** What was read by name. A run through all that a listing gave is part of that listing. */
  names(): ReadonlySet<string> {
    const { values, checks } = this;
    for (const order of this.orders) {
      while (removeRun(values, order) && order.length >= SHORTEST_REPEATED_RUN);
      while (removeRun(checks, order));
    }
    const named = (this.named ??= new Set());
    for (const name of [...values, ...checks]) {
      if (named.size < MAX_NAMES) named.add(name);
      else if (!named.has(name)) this.hasOverflowed = true;
    }
    [this.values, this.checks, this.orders] = [[], [], []];
    return named;
  }
}

/** All that was read of one request. */
export interface RequestReads {
  /** By middleware that runs for hits too. */
  before: Reads;
  /** By the code that a hit skips. */
  behind: Reads;
  /** By `context` and `key`, which answer for what they read. */
  claimed: Reads;
  /** Whether one listing of the headers was a framework's own copy, whose reads are seen too. */
  hasWatchedCopy: boolean;
}
