/** Loggers and proxies often leave these out of a copy. */
const SKIPPABLE = new Set(['cookie', 'authorization']);
/** A loop may read each value more than once, as in `if (h[name]) copy[name] = h[name]`. */
const REPEATS = [3, 2, 1];
/** So few headers may all be read by name, in their order by chance. */
const SHORTEST_RUN = 4;

/** Where the run through `order` that starts at `from` ends, or -1 if there is none. */
function endOfRun(reads: string[], from: number, order: string[], repeats: number): number {
  let at = from;
  for (const name of order) {
    if (SKIPPABLE.has(name) && reads[at] !== name) continue;
    for (let count = 0; count < repeats; count++) if (reads[at++] !== name) return -1;
  }
  return at;
}

/** The names that were read, but for each run through all the headers: that is a copy or a log line. */
export function withoutRuns(reads: string[], orders: string[][]): string[] {
  const telling = orders.filter(
    (order) => order.length >= SHORTEST_RUN || order.includes('connection'),
  );
  const names: string[] = [];
  for (let at = 0; at < reads.length;) {
    let end = -1;
    for (const order of telling) {
      for (const repeats of REPEATS) end = Math.max(end, endOfRun(reads, at, order, repeats));
    }
    if (end <= at) names.push(reads[at] as string);
    at = Math.max(end, at + 1);
  }
  return names;
}
