/** Why a call of a cached function skipped the cache, or why its result was not stored. */
export type DataCode =
  | ('key' | 'unkeyable-argument' | 'no-context' | 'unstorable-value' | 'arguments-changed')
  | (
      | 'skip-cache'
      | 'too-large'
      | 'expired'
      | 'invalidated'
      | 'error'
      | 'disabled'
      | 'dev'
      | 'draft'
    );
