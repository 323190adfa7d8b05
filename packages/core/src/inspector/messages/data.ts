import type { DataCode } from '../../telemetry/reasons';

/** Why a call of a cached function skipped the cache, or why its result was not stored. */
export const DATA_REASONS: Record<DataCode, string> = {
  key: 'Its `key` gave `false`, `null` or `undefined`. Return a string or a number to cache these calls.',
  'unkeyable-argument':
    'That argument is not plain data, or is too large. List its class in `classes`, or add a `key`.',
  'no-context':
    'Its `key` or `tags` reads the request context. There is none without the `context` option, outside a request, or inside another cached function. Pass the value as an argument.',
  'unstorable-value':
    'That part of the result would not come back the same. Return plain data, or list its class in `classes`, with an `encode` that loses nothing. Under Next, put its package in `serverExternalPackages` too.',
  'arguments-changed': 'Its arguments were changed in place while it loaded. Change a copy.',
  'async-storage':
    'The loader read an object from an `AsyncLocalStorage`, so its result may be for this caller only. Pass what it needs as an argument, or add a `key` that stands for all that the result depends on.',
  'reads-request':
    'The loader read the request, so its result may be for this visitor only. Read that outside, and pass what the loader needs as an argument.',
  aborted: 'A signal among its arguments was aborted while it loaded. The next load is stored.',
  'per-storage':
    'The loader read an `AsyncLocalStorage`, so the result is stored for that value only, and in this process. Pass the value as an argument, or add a `key` that stands for all that the result depends on.',
  'per-object':
    'The loader uses `this`, so the result is stored for that object as it is now, and in this process. To share it, cache a function that takes what it needs as arguments.',
  'same-name':
    'One line of code made several functions with this name, so each has its own results, in this process. Call `cachedData` once, outside any request, or give each function its own `name`.',
  'skip-cache': 'The loader called `skipCache()`. Remove that call if the result may be kept.',
  'too-large': 'The result is larger than `maxBytes`. Load less, or raise that.',
  expired:
    'Its lifetime was over at once, or it was made from stale data. The next load is stored.',
  'zero-ttl':
    'Its `ttl` function gave 0 for this value, or that of a cached function that it called. Give a duration if the value may be kept.',
  invalidated:
    'It was purged while it loaded or, with a `key`, since its request arrived. The next load is stored.',
  error:
    'The loader, `key`, `tags` or `ttl` failed, or a cached function that the loader called. A failure is never stored.',
  disabled: 'The cache was turned off while it loaded.',
  dev: 'Nothing is cached under `next dev`. Try a production build.',
  draft: 'Draft mode shows the data as it is now. There is nothing to fix.',
};
