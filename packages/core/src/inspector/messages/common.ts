import type { CommonCode } from '../../telemetry/reasons';

/** The reasons that pages, data and components have in common. */
export const COMMON_REASONS: Record<CommonCode, string> = {
  'dry-run': 'It would have been a hit. Take `dryRun` out to serve it.',
  'new-key':
    'It was stored again and again, each time under another key. Leave what is new for each request out of `key`, `context` and the React contexts that are read.',
  'was-purged':
    'It was purged again and again before it was used. Give it narrower tags, or purge less often.',
  'had-expired':
    'It had expired again and again before it was used. Give it a longer `ttl`, or a `staleWhileRevalidate`.',
  'was-evicted':
    'It was dropped again and again before it was used. Raise `maxBytes`, or cache less.',
};
