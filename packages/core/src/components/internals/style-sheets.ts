// The context values that style libraries write their CSS to, known by their fields.
import { isObject } from '../../util/guards';

function hasFields(value: unknown, ...fields: string[]): boolean {
  return isObject(value) && fields.every((field) => field in value);
}

export function isEmotionCache(value: unknown): boolean {
  return hasFields(value, 'insert', 'inserted', 'registered', 'sheet');
}

export function isStyleSheet(value: unknown): boolean {
  const isStyledComponents = hasFields(value, 'styleSheet') || hasFields(value, 'insertRules');
  const isStyledJsx = hasFields(value, 'add', 'getIdAndRules');
  return isEmotionCache(value) || isStyledComponents || isStyledJsx;
}
