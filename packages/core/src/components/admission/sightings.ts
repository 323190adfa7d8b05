const SLOTS = 131_072;

/** FNV-1a, with a last mix so that keys which differ only at their end spread over the table. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return hash ^ (hash >>> 12);
}

/** Which keys have come up before, in a table of fixed size. A collision costs one recording. */
export class Sightings {
  /** A key's hash, then the render that first had it. Made when it is first needed. */
  private table: Int32Array | undefined;

  /** Notes the key, and says whether another render than this one has had it. */
  wasSeenEarlier(key: string, render: number): boolean {
    const table = (this.table ??= new Int32Array(2 * SLOTS));
    const hash = hashOf(key);
    const at = 2 * (hash & (SLOTS - 1));
    if (table[at] === hash) return table[at + 1] !== (render | 0);
    table[at] = hash;
    table[at + 1] = render;
    return false;
  }
}
