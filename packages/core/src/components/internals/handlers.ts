// Handlers do nothing on the server, so only their presence, or which one it is, can show in markup.
import { watchers } from './watch';

const HANDLER_NAME = /^on[A-Z]/;

const LONGEST_NO_OP = 80;
const NO_OP =
  /^(?:function\s*[\w$]*\s*\([\w$,\s]*\)|(?:\([\w$,\s]*\)|[\w$]+)\s*=>)\s*(?:\{\s*\}|null|undefined|void 0)$/;

export function isHandler(name: string, value: unknown): boolean {
  return typeof value === 'function' && HANDLER_NAME.test(name);
}

/**
 * The name of a function that does nothing, such as `noop`. It is there to be told from other
 * handlers, and calling it changes nothing, so it is keyed by its name and passed on as it is.
 * One that is named after its prop was written in place, where nothing can be compared with it.
 */
export function nameOfNoOp(handler: object): string | undefined {
  // That settles most, but inside a recording it may be a spy, whom the question would alarm.
  if (watchers.length === 0 && HANDLER_NAME.test((handler as { name: string }).name))
    return undefined;
  const source = Function.prototype.toString.call(handler);
  if (source.length > LONGEST_NO_OP || !NO_OP.test(source)) return undefined;
  const name = String((handler as { name?: unknown }).name);
  return HANDLER_NAME.test(name) || Object.keys(handler).length > 0 ? undefined : name;
}
