import type { Props } from '../../cache/component-options';
import type { RequestContext } from '../../keys/context';
import { keyOfAliases } from '../../keys/aliases';
import { remembering, strictly, TOO_LARGE, Unkeyable } from '../../keys/key-of';
import type { KeyMemo, MetObjects, ObjectList } from '../../keys/key-of';
import { isObject } from '../../util/guards';
import { keyFromApp } from './app-functions';
import type { ComponentState } from './component-state';
import type { TemplateValue } from '../plan/positions';
import { keyOfAllProps, keyOfPaths, keyOfSlots, splitTemplate } from './props-key';
import type { Reason } from '../../telemetry/reasons';
import type { KeyMemos } from './key-memos';

/** One use of a cached component. */
export interface Instance {
  state: ComponentState;
  props: Props;
  /** React 18 only. Later it is one of the props. */
  ref: unknown;
}

/** What stands for one render's props. */
export interface Keyed {
  key: string;
  /** What a hit fills in. It is empty if the component is not a template. */
  values: readonly TemplateValue[];
  /** How many characters had to be read to make the key. */
  cost: number;
  /** Whether large values stand in it as digests. */
  isAbridged: boolean;
  /** The objects that went into it. There are none under the app's `key`. */
  objects: MetObjects | undefined;
}

const NO_VALUES: readonly TemplateValue[] = [];

function unkeyable(fault: Unkeyable): Reason {
  const isLarge = fault.problem === TOO_LARGE;
  return { code: isLarge ? 'key-too-large' : 'unkeyable-prop', detail: fault.describe('') };
}

function keyOfData(
  state: ComponentState,
  props: Props,
  memo: KeyMemo | undefined,
  objects?: MetObjects,
): string | Reason {
  const { keyPaths, slots, classes } = state;
  const key = remembering(memo, objects, () =>
    keyPaths ? keyOfPaths(props, keyPaths, classes) : keyOfAllProps(props, slots, classes),
  );
  if (typeof key !== 'string') return unkeyable(key);
  return objects ? key + keyOfAliases(objects) : key;
}

/** The objects that a component could find again in a context. */
export function objectsOfProps({ state, props }: Instance, keyed: Keyed): readonly ObjectList[] {
  const { objects } = keyed;
  if (objects && !state.keyPaths) return objects;
  const outermost: object[] = [];
  for (const name in props) {
    const value = props[name];
    if (isObject(value)) outermost.push(value);
  }
  return objects ? [...objects, outermost] : [outermost];
}

/** Why props that gave a key must not be stored under it after all, if they must not. */
export function findHiddenData({ state, props }: Instance, memos: KeyMemos): Reason | undefined {
  const key = state.options.key ? '' : strictly(() => keyOfData(state, props, memos.strict));
  return typeof key === 'string' || key.code === 'key-too-large' ? undefined : key;
}

/** Every part but the last says where it ends, so no two sets of props share a key. */
export function keyPropsWith(
  { state, props, ref }: Instance,
  context: RequestContext | undefined,
  memo: KeyMemo | undefined,
): Keyed | Reason {
  let key = ref ? 'R' : '';
  let masked = props;
  let values = NO_VALUES;
  const objects: MetObjects | undefined = state.options.key ? undefined : [[]];
  if (state.slots.length > 0) {
    const shapes = keyOfSlots(props, state.slots, state.classes);
    if (typeof shapes !== 'string') return unkeyable(shapes);
    key += shapes;
  }
  if (state.templatePaths.length > 0) {
    const split = splitTemplate(props, state.templatePaths, !state.usesPlainKeys, state.classes);
    if (split instanceof Unkeyable) return unkeyable(split);
    key += split.key;
    masked = split.masked;
    if (objects) objects[0] = split.copied;
    if (masked !== props) values = split.values;
  }
  const abridged = memo?.abridged ?? 0;
  const rest = objects
    ? keyOfData(state, masked, memo, objects)
    : keyFromApp(state, props, context);
  if (typeof rest !== 'string') return rest;
  key += rest;
  const cost = key.length + (memo?.abridged ?? 0) - abridged;
  return { key, values, cost, isAbridged: memo?.abridges ?? false, objects };
}

/** The key in this process. Once a component is seen to share large values, it has their digests. */
export function keyProps(
  instance: Instance,
  context: RequestContext | undefined,
  memos: KeyMemos,
): Keyed | Reason {
  const { state } = instance;
  if (state.options.key || state.largeProps === 'changing') {
    return keyPropsWith(instance, context, undefined);
  }
  const { reuses } = memos.whole;
  const isAbridged = state.largeProps === 'shared';
  const keyed = keyPropsWith(instance, context, isAbridged ? memos.abridged : memos.whole);
  memos.expireAfterPass();
  if (memos.whole.reuses === reuses) return keyed;
  state.largeProps = 'shared';
  return keyProps(instance, context, memos);
}
