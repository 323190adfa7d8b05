// A page's variants are told apart by a list of names: those of its `Vary`, and with `~` before
// them its inputs, which the app read. An input that begins with `?` is a query parameter.
import type { IncomingHttpHeaders } from 'node:http';
import type { PageSettings } from '../config/settings';
import { cookieName, cookiePairsOf } from './credentials';
import { parametersOf, type RequestHead } from './target';

export type CookieLists = Pick<PageSettings, 'isIgnoredCookie' | 'isConsentCookie'>;

export const INPUT = '~';

function valueOf(name: string, headers: IncomingHttpHeaders): string | undefined {
  return Object.hasOwn(headers, name) ? String(headers[name]) : undefined;
}

/** The header itself if nothing is left out, so that it keeps the key that it has always had. */
function cookiesWhere(
  headers: IncomingHttpHeaders,
  counts: (name: string) => boolean,
): string | undefined {
  const pairs = cookiePairsOf(headers.cookie);
  const counted = pairs.filter((pair) => counts(cookieName(pair)));
  if (counted.length === pairs.length) return headers.cookie;
  return counted.length > 0 ? counted.join('; ') : undefined;
}

/** Stands for what the app finds when it reads an input, or for its absence. */
export function inputValueOf(input: string, head: RequestHead, lists: CookieLists): string {
  if (input.startsWith('?')) {
    // With their places, for the page may repeat the whole URL.
    const isIt = (name: string): boolean => name === input.slice(1);
    const pairs = parametersOf(head.url).map(({ name, pair }, at) =>
      isIt(name) ? `&${at}:${pair}` : '',
    );
    return pairs.join('');
  }
  // Its other cookies are credentials, which have their own guard.
  const isConsent = (name: string): boolean =>
    lists.isConsentCookie(name) && !lists.isIgnoredCookie(name);
  const valueIn = (headers: IncomingHttpHeaders): string => {
    const value = input === 'cookie' ? cookiesWhere(headers, isConsent) : valueOf(input, headers);
    return value === undefined ? '' : `${value.length}:${value}`;
  };
  const value = valueIn(head.headers);
  const sent = head.sentHeaders ? valueIn(head.sentHeaders) : value;
  return sent === value ? value : `${value}<${sent}`;
}

/** The request's values for `names`, as part of a key. Absent differs from empty. */
export function selectorOf(
  names: readonly string[],
  head: RequestHead,
  lists: CookieLists,
): string {
  const { headers } = head;
  let selector = '';
  for (const name of names) {
    if (name.startsWith(INPUT)) {
      // The first release takes the name for a header's. With the `\r` it never arrives at this key.
      selector += `\n${name}\r${inputValueOf(name.slice(1), head, lists)}`;
      continue;
    }
    const isCounted = (cookie: string): boolean => !lists.isIgnoredCookie(cookie);
    const value = name === 'cookie' ? cookiesWhere(headers, isCounted) : valueOf(name, headers);
    selector += value === undefined ? `\n${name}` : `\n${name}=${value}`;
  }
  return selector;
}
