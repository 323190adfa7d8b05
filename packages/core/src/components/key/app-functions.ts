// Calls the app's `key` and `tags` for one use of a cached component.
import type { Props } from '../../cache/component-options';
import { spyOnContext, type RequestContext } from '../../keys/context';
import type { Dependencies } from '../../request/dependencies';
import { attempt, checkedKey, checkedTags } from '../../request/key-and-tags';
import type { Reason } from '../../telemetry/reasons';
import { isObject } from '../../util/guards';
import { observed } from '../internals/ambient';
import { stayLive, watchers } from '../internals/watch';
import type { ComponentState } from './component-state';

type AppFunction = (props: Props, context: RequestContext) => unknown;

function noteContextRead(): void {
  stayLive('request-context');
}

/** One that reads the request context or the clock makes its component live in an outer recording. */
function call(appFunction: AppFunction, props: Props, context: RequestContext): unknown {
  if (watchers.length === 0) return appFunction(props, context);
  if (!isObject(context)) noteContextRead();
  const given = isObject(context) ? spyOnContext(context, noteContextRead) : context;
  return observed(() => appFunction(props, given));
}

/** The app's key for these props, or why there is none. */
export function keyFromApp(
  { options: { key, name }, meter }: ComponentState,
  props: Props,
  context: RequestContext | undefined,
): string | Reason {
  return attempt('key', meter, context, (given) =>
    checkedKey(key && call(key, props, given), name),
  );
}

/**
 * The component's own tags for these props, its name's among them, or why it must not be cached.
 * Either way `dependents` learn all that is known, so that a purge reaches what holds it.
 */
export function declareOwnTags(
  state: ComponentState,
  props: Props,
  context: RequestContext | undefined,
  dependents: Dependencies | undefined,
): string[] | Reason {
  const { tags = [], name } = state.options;
  let all: string[] | undefined;
  const result = attempt('tags', state.meter, context, (given) => {
    const own = typeof tags === 'function' ? call(tags, props, given) : tags;
    return (all = [state.nameTag, ...checkedTags(own, name)]);
  });
  if (all) dependents?.add(all, state.expiry());
  // What holds a component whose tags are unknown could not be purged.
  else dependents?.refuse({ code: 'error', detail: `\`tags\` of ${name}` });
  return result;
}
