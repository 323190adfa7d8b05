import { keyOf } from '../../keys/key-of';

/** Larger values are dictionaries or themes, and too slow to key again for each stored part. */
const LONGEST_WATCHED_KEY = 512;

/**
 * Context values that a live part might write to on a hit, although none did in the recording.
 * The stored parts that follow it would then show what the value held before.
 */
export class MutationGuard {
  private readonly watched: { value: object; key: unknown }[] = [];

  get isEmpty(): boolean {
    return this.watched.length === 0;
  }

  watch(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    const key = keyOf(value);
    if (typeof key === 'string' && key.length <= LONGEST_WATCHED_KEY) {
      this.watched.push({ value, key });
    }
  }

  haveChanged(): boolean {
    return this.watched.some(({ value, key }) => keyOf(value) !== key);
  }
}
