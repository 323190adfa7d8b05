// The context values that style libraries write their CSS to, known by their fields.
import { isObject } from '../../util/guards';
import { contextOf, type AnyContext, type Element } from './react';

function hasFields(value: unknown, ...fields: string[]): boolean {
  return isObject(value) && fields.every((field) => field in value);
}

function isEmotionCache(value: unknown): boolean {
  return hasFields(value, 'insert', 'inserted', 'registered', 'sheet');
}

export function isStyleSheet(value: unknown): boolean {
  const isStyledComponents = hasFields(value, 'styleSheet') || hasFields(value, 'insertRules');
  const isStyledJsx = hasFields(value, 'add', 'getIdAndRules');
  return isEmotionCache(value) || isStyledComponents || isStyledJsx;
}

/**
 * Whoever gave the sheet will read the CSS from it, so what writes to it must run. `reads` are those
 * of the component that returned the provider.
 */
export function providesSheet(
  { type, props }: Element,
  reads: readonly { context: AnyContext; value: unknown }[] = [],
): boolean {
  if (!isStyleSheet(props.value)) return false;
  // Finding no cache, Emotion makes one that nobody else sees, and writes its CSS inline.
  const foundNone = reads.some(
    ({ context, value }) => context === contextOf(type) && value === null,
  );
  return !(isEmotionCache(props.value) && foundNone);
}
