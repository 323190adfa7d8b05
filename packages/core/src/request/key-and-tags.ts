// How every layer calls an app's `key` and `tags`, and checks what they give.
import { spyOnContext, type RequestContext } from '../keys/context';
import { appTag } from '../keys/tags';
import type { Meter } from '../telemetry/meter';
import type { Reason } from '../telemetry/reasons';
import { isStringArray } from '../util/errors';

const NO_CONTEXT: Reason = { code: 'no-context' };
const SKIPPED: Reason = { code: 'key' };

let lacksContext = false;
const ABSENT_CONTEXT = spyOnContext({}, () => (lacksContext = true));

/** Gives what `call` gives, unless it throws, or reads a request context where there is none. */
export function attempt<T>(
  option: 'key' | 'tags',
  meter: Meter | undefined,
  context: RequestContext | undefined,
  call: (context: RequestContext) => T,
): T | Reason {
  // The app's function may call a cached one.
  const outerLacksContext = lacksContext;
  lacksContext = false;
  try {
    const result = call(context === undefined ? ABSENT_CONTEXT : context);
    return lacksContext ? NO_CONTEXT : result;
  } catch (error) {
    if (lacksContext) return NO_CONTEXT;
    meter?.error(error, option);
    return { code: 'error', detail: `its \`${option}\` function failed` };
  } finally {
    lacksContext = outerLacksContext;
  }
}

/** What the `key` of `name` has returned, with its type before it. */
export function checkedKey(key: unknown, name: string): string | Reason {
  if (typeof key === 'string') return `"${key}`;
  if (typeof key === 'number') return `#${key}`;
  if (key === false || key === null || key === undefined) return SKIPPED;
  throw new TypeError(
    `ssr-cache: \`key\` must give a string or a number, and that of ${name} did not.`,
  );
}

/** What the `tags` of `name` has returned, in the form that purges go by. */
export function checkedTags(tags: unknown, name: string): string[] {
  if (isStringArray(tags)) return tags.map(appTag);
  throw new TypeError(
    `ssr-cache: \`tags\` must give an array of strings, and that of ${name} did not.`,
  );
}
