/** Why a call of a cached function skipped the cache, or why its result was not stored for every caller. */
export type DataCode =
  | ('key' | 'unkeyable-argument' | 'no-context' | 'unstorable-value' | 'arguments-changed')
  | 'zero-ttl'
  | ('async-storage' | 'reads-request' | 'aborted' | 'per-storage' | 'per-object' | 'same-name')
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
