import type { RequestContext } from '../../keys/context';
import type { ComponentState } from '../key/component-state';
import { keyPropsWith, type Instance, type Keyed } from '../key/instance';
import type { KeyMemos } from '../key/key-memos';
import type { KeyScope } from '../key/lookup';

/** The key in the store, which never has digests: there it must be the same in every process. */
export function keyForStore(
  instance: Instance & Keyed,
  context: RequestContext | undefined,
  memos: KeyMemos,
): string | undefined {
  const keyed = instance.isAbridged ? keyPropsWith(instance, context, memos.whole) : instance;
  return 'key' in keyed && memos.allowsForStore(keyed.key) ? keyed.key : undefined;
}

/** `undefined` if another process could not tell this component or its contexts from others. */
export function sharedKeyOf(
  state: ComponentState,
  { mode, set, contexts }: KeyScope,
  propsKey: string,
): string | undefined {
  const prefix = state.sharedPrefix;
  if (prefix === undefined || !set.named) return undefined;
  return prefix + mode + JSON.stringify(set.named) + contexts + propsKey;
}
