// Calls the app's `key` and `tags` for one call of a cached function.
import type { RequestContext } from '../keys/context';
import { compact, keyOf, strictly } from '../keys/key-of';
import { appTag } from '../keys/tags';
import { attempt, checkedKey, checkedTags } from '../request/key-and-tags';
import type { Meter } from '../telemetry/meter';
import type { Reason } from '../telemetry/reasons';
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

function ownKey({ source, args, meter, context }: Arguments): string | Reason {
  if (!source.key) {
    const key = strictly(() => keyOf(args));
    return typeof key === 'string'
      ? key
      : { code: 'unkeyable-argument', detail: key.describe('args') };
  }
  return attempt('key', meter, context ?? undefined, (given) =>
    checkedKey(source.key?.(args, given), source.name),
  );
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
  const { meter, context, args } = call;
  return attempt('tags', meter, context ?? undefined, (given) =>
    checkedTags(tags(args, given), name),
  );
}
