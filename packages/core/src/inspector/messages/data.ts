import type { DataCode } from '../../telemetry/reasons';

/** Why a call of a cached function skipped the cache, or why its result was not stored. */
export const DATA_REASONS: Record<DataCode, string> = {
  key: 'Its `key` gave `false`, `null` or `undefined`. Return a string or a number to cache these calls.',
  'unkeyable-argument': 'That argument is not plain data, or is too large. Add a `key`.',
  'no-context':
    'Its `key` or `tags` reads the request context. There is none without the `context` option, outside a request, or inside another cached function. Pass the value as an argument.',
  'unstorable-value': 'That part of the result would not come back the same. Return plain data.',
  'arguments-changed': 'Its arguments were changed in place while it loaded. Change a copy.',
  'skip-cache': 'The loader called `skipCache()`. Remove that call if the result may be kept.',
  'too-large': 'The result is larger than `maxBytes`. Load less, or raise that.',
  expired:
    'Its lifetime was over at once, or it was made from stale data. The next load is stored.',
  invalidated: 'It was purged while it loaded. The next load is stored.',
  error: 'The loader, `key` or `tags` failed. A failure is never stored.',
  disabled: 'The cache was turned off while it loaded.',
  dev: 'Nothing is cached under `next dev`. Try a production build.',
  draft: 'Draft mode shows the data as it is now. There is nothing to fix.',
};
