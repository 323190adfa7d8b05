import type { Props } from '../../cache/component-options';
import { keyOf, type Unkeyable } from '../../keys/key-of';
import type { TemplateValue } from '../plan/positions';
import { MISSING, PropsEditor, valueAt, type PropPath } from './prop-path';

/** One render's props, parted into what is keyed and what is filled in. */
export interface TemplateSplit {
  /** The props with `null` in place of each value that is filled in. */
  masked: Props;
  /** The objects that `masked` has copies of. */
  copied: object[];
  /** One for each path. It is empty where the value joins the key instead. */
  values: TemplateValue[];
  /** The type of each value that is filled in, and the key of each other one. */
  key: string;
}

/** A component may branch on a falsy value, and React writes no other types as text. */
function isFillable(value: unknown): value is TemplateValue {
  return Boolean(value) && (typeof value === 'string' || typeof value === 'number');
}

/** With `fills` off, every value joins the key: that is the fall back to plain keys. */
export function splitTemplate(
  props: Props,
  paths: readonly PropPath[],
  fills: boolean,
): TemplateSplit | Unkeyable {
  const editor = new PropsEditor(props);
  const { copied } = editor;
  const split: TemplateSplit = { masked: props, copied, values: [], key: fills ? 'T' : 'V' };
  for (const path of paths) {
    const value = valueAt(props, path);
    if (fills && isFillable(value) && editor.set(path, null)) {
      split.masked = editor.props;
      split.values.push(value);
      split.key += typeof value === 'string' ? 's' : 'n';
      continue;
    }
    const key = value === MISSING ? '_' : keyOf(value);
    if (typeof key !== 'string') return key.under(...path);
    split.values.push('');
    split.key += key;
  }
  return split;
}
