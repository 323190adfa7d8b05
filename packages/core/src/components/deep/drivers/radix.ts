import type { ContextDriver } from '../../internals/context-driver';
import { keyOfData } from '../../internals/view';

/** The one context of Radix that apps provide at their root. Its functions are event handlers. */
export const radixTooltip: ContextDriver = {
  matches: (context, value) =>
    context.displayName === 'TooltipProviderContext' && 'isOpenDelayedRef' in value,
  key: (value) => keyOfData(Object.entries(value).filter(([, held]) => typeof held !== 'function')),
};
