// What each code means and how to fix it. Backticks mark code.
import type { Layer } from '../../telemetry/events';
import { isReaderCause } from '../../telemetry/reasons';
import { COMPONENT_REASONS, HOLES, READER_UNDER_DEEP, READER_WITHOUT_DEEP } from './components';
import { COMMON_REASONS } from './common';
import { DATA_REASONS } from './data';
import { PAGE_REASONS } from './pages';

/** What to do about a mismatch. */
export const MISMATCH_MESSAGES: Record<Layer, string> = {
  page: 'If the app turns some visitors away, make `key` return `false` for them. If the page depends on the visitor in another way, put that into the `key`. If its data has changed, tag that data and purge the tag when it does.',
  data: 'If that depends on the caller, pass it as an argument. If the data has changed, purge its tags when it does.',
  component:
    'It reads something outside its key, such as a module variable, and outside a dry run it is no longer cached. Pass that as a prop, or wrap that part in `live()`.',
};

/** What to do about a rule, function or component that costs more than it saves. */
export const LOSS_MESSAGES: Record<Layer, string> = {
  page: 'Mend the commonest reason below, share pages between members with `personal`, or take the rule out.',
  data: 'Mend the commonest reason below. If it has hits, its load is cheaper than a copy of its result: call the loader itself.',
  component:
    'Mend the commonest reason below. If it has hits, they skip too little: cache a larger component around it, or take `cached()` off.',
};

const FAULTS: Record<string, string> = {
  context: 'The `context` function threw or rejected.',
  key: 'The `key` function threw, or gave something other than a string or a number.',
  tags: 'The `tags` function threw, or gave something other than an array of strings.',
  ttl: 'The `ttl` function threw, or gave something other than a duration.',
  decode: 'A `decode` in `classes` failed on a stored result, which was loaded again.',
  handler: 'The app threw while it answered.',
  refresh: 'A stale entry could not be refreshed in the background.',
  load: 'The loader failed, and a stale result stood in.',
  invalidate: 'The shared store did not take the purge that follows a POST, PUT or DELETE.',
};

/** A meter holds its codes as plain strings, and not every fault has a message. */
function lookUp(messages: Record<string, string>, code: string, fallback: string): string {
  return (Object.hasOwn(messages, code) && messages[code]) || fallback;
}

/** For a bypass, or a miss that has a reason. */
export function explainReason(layer: Layer, code: string): string {
  const messages = { page: PAGE_REASONS, component: COMPONENT_REASONS, data: DATA_REASONS }[layer];
  return lookUp(
    { ...COMMON_REASONS, ...messages },
    code,
    'It was rendered as without the cache. The manual lists each reason.',
  );
}

export function explainHole(cause: string, isDeep: boolean): string {
  const why = lookUp(HOLES, cause, 'Move it out of the cached component, or keep it small.');
  if (!isReaderCause(cause)) return why;
  return `${why} ${isDeep ? READER_UNDER_DEEP : READER_WITHOUT_DEEP}`;
}

export function explainFault(reason: string): string {
  const what = lookUp(FAULTS, reason, 'The cache failed at this step.');
  return `${what} Log \`error\` events in \`onEvent\` to see the error.`;
}
