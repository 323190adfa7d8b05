/** What a page or a component takes over from all that is rendered inside it. */
export class Dependencies {
  /** Made by the functions in `model/tags.ts`. */
  readonly tags = new Set<string>();
  /** The end of the shortest lifetime, by `Date.now()`. */
  expiresAt = Infinity;
  /** Why the result must not be stored. `code` is a metric label; `detail` is free text. */
  refusal: { code: string; detail?: string } | undefined;

  add(tags: Iterable<string>, expiresAt = Infinity): void {
    for (const tag of tags) this.tags.add(tag);
    if (expiresAt < this.expiresAt) this.expiresAt = expiresAt;
  }

  refuse(code: string, detail?: string): void {
    this.refusal ??= { code, detail };
  }
}
