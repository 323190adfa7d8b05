import type { Props } from '../../cache/component-options';
import type { RequestContext } from '../../keys/context';
import { strictly, Unkeyable } from '../../keys/key-of';
import { callKey } from './app-functions';
import type { ComponentState } from './component-state';
import type { TemplateValue } from '../plan/positions';
import { keyOfAllProps, keyOfPaths, keyOfSlots } from './props-key';
import { splitTemplate } from './template-values';
import type { Reason } from '../../telemetry/reasons';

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
}

const NO_VALUES: readonly TemplateValue[] = [];

function unkeyable(fault: Unkeyable): Reason {
  const isLarge = fault.problem === 'is too large';
  return { code: isLarge ? 'key-too-large' : 'unkeyable-prop', detail: fault.describe('') };
}

function keyOfData(state: ComponentState, props: Props): string | Reason {
  const { keyPaths, slots } = state;
  const key = keyPaths ? keyOfPaths(props, keyPaths) : keyOfAllProps(props, slots);
  return typeof key === 'string' ? key : unkeyable(key);
}

/** Why props that gave a key must not be stored under it after all, if they must not. */
export function findHiddenData(state: ComponentState, props: Props): Reason | undefined {
  const key = state.options.key ? '' : strictly(() => keyOfData(state, props));
  return typeof key === 'string' || key.code === 'key-too-large' ? undefined : key;
}

/** Every part but the last says where it ends, so no two sets of props share a key. */
export function keyProps(
  { state, props, ref }: Instance,
  context: RequestContext | undefined,
): Keyed | Reason {
  let key = ref ? 'R' : '';
  let masked = props;
  let values = NO_VALUES;
  if (state.slots.length > 0) {
    const shapes = keyOfSlots(props, state.slots);
    if (typeof shapes !== 'string') return unkeyable(shapes);
    key += shapes;
  }
  if (state.templatePaths.length > 0) {
    const split = splitTemplate(props, state.templatePaths, !state.usesPlainKeys);
    if (split instanceof Unkeyable) return unkeyable(split);
    key += split.key;
    masked = split.masked;
    if (masked !== props) values = split.values;
  }
  const rest = state.options.key ? callKey(state, props, context) : keyOfData(state, masked);
  return typeof rest === 'string' ? { key: key + rest, values } : rest;
}
