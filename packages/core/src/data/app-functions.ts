// Calls the app's `key` and `tags` for one call of a cached function.
import { spyOnContext, type RequestContext } from '../keys/context';
import { compact, keyOf, strictly } from '../keys/key-of';
import { appTag } from '../keys/tags';
import type { Meter } from '../telemetry/meter';
import type { Reason } from '../telemetry/reasons';
import { isStringArray } from '../util/errors';
import type { Naming } from './identity';
import type { Source } from './options';
import { keyOfReceiver } from './receiver';

export interface Arguments {
  source: Source;
  args: unknown[];
  /** The call's `this`, if the loader may look at it. */
  receiver: unknown;
  /** How the function is told from others of its name. */
  naming: Naming;
  context: RequestContext | undefined;
  meter: Meter | undefined;
}

/** `call` gives what the app's function gave, once it has checked that. */
function attempt<T>(
  { context, meter }: Pick<Arguments, 'context' | 'meter'>,
  option: 'key' | 'tags',
  call: (context: RequestContext) => T,
): T | Reason {
  let isLacking = false;
  try {
    const result = call(context ?? spyOnContext({}, () => (isLacking = true)));
    if (!isLacking) return result;
  } catch (error) {
    if (!isLacking) meter?.error(error, option);
  }
  return isLacking
    ? { code: 'no-context' }
    : { code: 'error', detail: `its \`${option}\` function failed` };
}

function ownKey(call: Arguments): string | Reason {
  const { source, args } = call;
  if (!source.key) {
    const key = strictly(() => keyOf(args));
    return typeof key === 'string'
      ? key
      : { code: 'unkeyable-argument', detail: key.describe('args') };
  }
  return attempt(call, 'key', (context): string | Reason => {
    const key: unknown = source.key?.(args, context);
    if (typeof key === 'string') return `"${key}`;
    if (typeof key === 'number') return `#${key}`;
    if (key === false || key === null || key === undefined) return { code: 'key' };
    throw new TypeError(`ssr-cache: \`key\` of ${source.name} must return a string or a number.`);
  });
}

export function determineKey(call: Arguments): string | Reason {
  const { naming, receiver } = call;
  const key = ownKey(call);
  if (typeof key !== 'string') return key;
  return naming.prefix + compact(receiver === undefined ? key : keyOfReceiver(receiver) + key);
}

export function determineTags(call: Omit<Arguments, 'naming' | 'receiver'>): string[] | Reason {
  const { tags = [], name } = call.source;
  if (typeof tags !== 'function') return tags.map(appTag);
  return attempt(call, 'tags', (context) => {
    const own: unknown = tags(call.args, context);
    if (isStringArray(own)) return own.map(appTag);
    throw new TypeError(`ssr-cache: \`tags\` of ${name} must return an array of strings.`);
  });
}
