// Calls the app's `key` and `tags` functions, and learns whether they read the request context.
import type { Props } from '../model/component-options';
import type { RequestContext } from '../model/context';
import { isStringArray } from '../model/errors';
import { appTag } from '../model/tags';
import type { ComponentState, Reason } from './component-state';
import { stayLive, watchers } from './watch';

const NO_CONTEXT: Reason = { code: 'no-context' };
const SKIPPED: Reason = { code: 'key' };

let wasContextRead = false;

function spyOn(context: object): RequestContext {
  const noted =
    <Args extends unknown[], T>(read: (...args: Args) => T) =>
    (...args: Args): T => {
      wasContextRead = true;
      return read(...args);
    };
  const get = (target: object, field: PropertyKey): unknown => {
    const value: unknown = Reflect.get(target, field);
    // Methods with private fields do not work on a proxy.
    const isMethod = typeof value === 'function' && !Object.hasOwn(target, field);
    return isMethod ? value.bind(target) : value;
  };
  return new Proxy(context, {
    get: noted(get),
    has: noted(Reflect.has),
    ownKeys: noted(Reflect.ownKeys),
  });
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
export function callKey(
  state: ComponentState,
  props: Props,
  context: RequestContext | undefined,
): string | Reason {
  let key: unknown;
  try {
    key = state.options.key?.(props, contextToPass(context));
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

/** The component's own tags for these props, its name's among them, or why they are unknown. */
export function callTags(
  state: ComponentState,
  props: Props,
  context: RequestContext | undefined,
): string[] | Reason {
  const { tags = [], name } = state.options;
  if (typeof tags !== 'function') return [state.nameTag, ...tags.map(appTag)];
  try {
    const own: unknown = tags(props, contextToPass(context));
    if (lackedContext(context)) return NO_CONTEXT;
    if (isStringArray(own)) return [state.nameTag, ...own.map(appTag)];
    throw new TypeError(`ssr-cache: \`tags\` of ${name} must return an array of strings.`);
  } catch (error) {
    return lackedContext(context) ? NO_CONTEXT : failed(state, error, 'tags');
  }
}
