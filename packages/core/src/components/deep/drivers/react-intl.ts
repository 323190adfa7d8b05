import { sourceOf } from '../../internals/react';
import { fingerprint } from '../pattern/fingerprint';
import type { ContextDriver } from '../../internals/context-driver';
import { hasMethods, isObject } from '../../../util/guards';
import { UNKNOWN, view } from '../../internals/view';

/** Dates and relative times are not among these, for they may read the clock. */
const PURE_METHODS = new Set([
  ...['formatMessage', '$t', 'formatNumber', 'formatNumberToParts', 'formatPlural'],
  ...['formatList', 'formatListToParts', 'formatDisplayName'],
]);

function isConfiguration(field: string): boolean {
  return !/^(format(?!s$)|\$t$|on(Error|Warn)$)/.test(field);
}

/** The library binds its methods to the configuration. An app's own could depend on anything. */
function isBound(method: unknown): boolean {
  return typeof method === 'function' && sourceOf(method).includes('[native code]');
}

/** Tenants may share a locale and not their messages, so all of the configuration is in the key. */
export const reactIntl: ContextDriver = {
  matches: (_context, value) =>
    isObject(value.formatters) && hasMethods(value, 'formatMessage', '$t'),
  key(intl) {
    const fields = Object.entries(intl).filter(([field]) => isConfiguration(field));
    const bound = [...PURE_METHODS].filter((method) => isBound(intl[method])).join();
    return fingerprint([bound, Object.fromEntries(fields)]);
  },
  standIn: (intl, log) =>
    view(intl, log, (field, held) => {
      const isKnown = PURE_METHODS.has(field) ? isBound(held) : isConfiguration(field);
      return isKnown ? held : UNKNOWN;
    }),
};
