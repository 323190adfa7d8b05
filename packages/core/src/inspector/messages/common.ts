import type { CommonCode } from '../../telemetry/reasons';

/** The reasons that pages, data and components have in common. */
export const COMMON_REASONS: Record<CommonCode, string> = {
  'dry-run': 'It would have been a hit. Take `dryRun` out to serve it.',
  'new-key':
    'Each miss had another key than the last. With a key for each user that is normal, and the user must stay in it: `personal` can share such pages. Otherwise look for a time or a request id in `key`, `context` or a React context.',
  'was-purged':
    'It was purged again and again before it was used. Give it narrower tags, or purge less often.',
  'had-expired':
    'It had expired again and again before it was used. Give it a longer `ttl`, or a `staleWhileRevalidate`.',
  'was-evicted':
    'It was dropped again and again before it was used. Raise `maxBytes`, or cache less.',
};
