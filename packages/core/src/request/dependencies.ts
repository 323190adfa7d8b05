import type { Reason } from '../telemetry/reasons';

/**
 * What a result that may be stored depends on. Each is part of a larger one, up to the page, so all
 * that is said here is said of its parent too.
 */
export class Dependencies {
  /** Made by the functions in `keys/tags.ts`. */
  readonly tags = new Set<string>();
  /** The end of the shortest lifetime, by `Date.now()`. */
  expiresAt = Infinity;
  /** The first reason why the result must not be stored. */
  refusal: Reason | undefined;

  constructor(private readonly parent?: Dependencies) {}

  add(tags: readonly string[], expiresAt = Infinity): void {
    for (const tag of tags) this.tags.add(tag);
    if (expiresAt < this.expiresAt) this.expiresAt = expiresAt;
    this.parent?.add(tags, expiresAt);
  }

  refuse(reason: Reason): void {
    this.refusal ??= reason;
    this.parent?.refuse(reason);
  }
}
