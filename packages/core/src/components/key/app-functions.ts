// Calls the app's `key` and `tags` functions, and learns whether they read the request context.
import type { Props } from '../../cache/component-options';
import { spyOnContext, type RequestContext } from '../../keys/context';
import { isStringArray } from '../../util/errors';
import { appTag } from '../../keys/tags';
import type { ComponentState } from './component-state';
import { observed } from '../internals/ambient';
import { stayLive, watchers } from '../internals/watch';
import type { Reason } from '../../telemetry/reasons';
import type { Dependencies } from '../../request/dependencies';

const NO_CONTEXT: Reason = { code: 'no-context' };
const SKIPPED: Reason = { code: 'key' };

let wasContextRead = false;

function spyOn(context: object): RequestContext {
  return spyOnContext(context, () => (wasContextRead = true));
}

const ABSENT_CONTEXT = spyOn({});

/** The context is spied on only where a read matters: when there is none, or inside a recording. */
function contextToPass(context: RequestContext | undefined): RequestContext {
  wasContextRead = false;
  if (context === undefined) return ABSENT_CONTEXT;
  if (watchers.length === 0) return context;
  if (typeof context === 'object' && context !== null) return spyOn(context);
  wasContextRead = true;
  return context;
}

/** A `key` or `tags` that reads the clock makes its component live in an outer recording. */
function callObserved<T>(
  appFunction: (props: Props, context: RequestContext) => T,
  props: Props,
  context: RequestContext,
): T {
  return observed(() => appFunction(props, context));
}

/** Whether the call just made needed a context that is not there. */
function lackedContext(context: RequestContext | undefined): boolean {
  if (!wasContextRead) return false;
  stayLive('request-context');
  return context === undefined;
}

function failed(state: ComponentState, error: unknown, option: 'key' | 'tags'): Reason {
  state.meter.error(error, option);
  return { code: 'error', detail: `its \`${option}\` function failed` };
}

/** The app's key for these props, or why there is none. */
export function keyFromApp(
  state: ComponentState,
  props: Props,
  context: RequestContext | undefined,
): string | Reason {
  let key: unknown;
  try {
    const { options } = state;
    const passed = contextToPass(context);
    if (watchers.length > 0 && options.key) key = callObserved(options.key, props, passed);
    else key = options.key?.(props, passed);
  } catch (error) {
    return lackedContext(context) ? NO_CONTEXT : failed(state, error, 'key');
  }
  if (lackedContext(context)) return NO_CONTEXT;
  if (typeof key === 'string') return `"${key}`;
  if (typeof key === 'number') return `#${key}`;
  if (key === false || key === null || key === undefined) return SKIPPED;
  const problem = `\`key\` of ${state.options.name} must return a string or a number.`;
  return failed(state, new TypeError(`ssr-cache: ${problem}`), 'key');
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
  const { tags, name } = state.options;
  const isComputed = typeof tags === 'function';
  try {
    const own: unknown = isComputed
      ? callObserved(tags, props, contextToPass(context))
      : (tags ?? []);
    if (!isStringArray(own)) {
      throw new TypeError(`ssr-cache: \`tags\` of ${name} must return an array of strings.`);
    }
    const all = [state.nameTag, ...own.map(appTag)];
    dependents?.add(all, state.expiry());
    return isComputed && lackedContext(context) ? NO_CONTEXT : all;
  } catch (error) {
    // What holds a component whose tags are unknown could not be purged.
    dependents?.refuse({ code: 'error', detail: `\`tags\` of ${name}` });
    return lackedContext(context) ? NO_CONTEXT : failed(state, error, 'tags');
  }
}
