/** Which keys carry each tag. Most tags have one key, which then needs no set of its own. */
export class TagIndex {
  private readonly keysByTag = new Map<string, string | Set<string>>();

  add(tag: string, key: string): void {
    const held = this.keysByTag.get(tag);
    if (held === undefined) this.keysByTag.set(tag, key);
    else if (typeof held === 'string') this.keysByTag.set(tag, new Set([held, key]));
    else held.add(key);
  }

  remove(tag: string, key: string): void {
    const held = this.keysByTag.get(tag);
    if (typeof held === 'object') held.delete(key);
    const isUnused = typeof held === 'object' ? held.size === 0 : held === key;
    if (isUnused) this.keysByTag.delete(tag);
  }

  keysOf(tag: string): string[] {
    const held = this.keysByTag.get(tag) ?? [];
    return typeof held === 'string' ? [held] : [...held];
  }
}
