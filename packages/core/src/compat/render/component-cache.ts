import { cacheOn, type Cache } from '../../cache/create-cache';
import { resolveSettings } from '../../cache/options';
import { setupError } from '../../util/errors';
import { LengthLimit } from '../retention';
import type { CachedMarkup } from '../optimization/config';

const DEFAULT_SIZE = 1e6;
/** Two for the character, and as much again for bookkeeping. */
const BYTES_PER_CHARACTER = 4;

function charactersOf({ markup }: CachedMarkup, key: string): number {
  return markup.length + key.length;
}

/** react-component-caching's in-process cache. */
export class ComponentCache {
  /** The same cache in today's terms, for `ssrCache({ cache })` and `invalidate`. */
  readonly cache: Cache;

  /** `size` is the most characters of markup and keys that it holds. */
  constructor(size: number | { max?: number } = DEFAULT_SIZE) {
    const max = (typeof size === 'object' ? size?.max : size) ?? DEFAULT_SIZE;
    if (typeof max !== 'number' || !(max > 0)) {
      throw setupError('size', 'must be a number of characters, such as 1e6.');
    }
    const settings = resolveSettings({});
    const bytes = Math.min(Math.ceil(max * BYTES_PER_CHARACTER), Number.MAX_SAFE_INTEGER);
    const maxBytes = Math.max(settings.maxBytes, bytes);
    const limits = { max, maxAge: Infinity, length: charactersOf };
    this.cache = cacheOn(new LengthLimit(limits).createEngine({ ...settings, maxBytes }));
  }
}
