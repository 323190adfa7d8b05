import type { PageSettings } from '../config/settings';
import { ADDRESS_HEADERS } from '../http/target';

/** They do not choose a page, or the key covers them in its own way. */
const NEVER_INPUTS = new Set([
  ...['host', 'forwarded', ...ADDRESS_HEADERS, 'authorization', 'accept-encoding'],
  // Conditions
  ...['if-none-match', 'if-modified-since', 'if-match', 'if-unmodified-since', 'if-range', 'range'],
  ...['cache-control', 'pragma'],
  // Framing, and what concerns only one connection (RFC 9110 7.6.1)
  ...['connection', 'keep-alive', 'upgrade', 'te', 'expect', 'trailer', 'transfer-encoding'],
  'content-length',
  // Asked of any object, or of a response's `Headers`
  ...['then', 'length', 'inspect', 'location', 'set-cookie'],
]);

/** Node gives names in lower case, so no other can be a header's. */
const HEADER_NAME = /^[a-z\d!#$%&'*+.^_`|~-]{1,128}$/;

/** Which of the names that the app has read join the page's key. */
export function determineInputs(reads: readonly string[], settings: PageSettings): string[] {
  return reads.filter((name) => {
    // Any other parameter is in the key already.
    if (name.startsWith('?')) return settings.isIgnoredParameter(name.slice(1));
    return HEADER_NAME.test(name) && !NEVER_INPUTS.has(name) && !settings.isIgnoredHeader(name);
  });
}
