// A page's variants are told apart by a list of names: those of its `Vary`, and with `~` before
// them its inputs, which the app read.
import type { IncomingHttpHeaders } from 'node:http';
import {
  ALL_COOKIES,
  ALL_HEADERS,
  ALL_PARAMETERS,
  COOKIE,
  FIELD,
  LINES,
  PARAMETER,
  UNUSUAL_HEADERS,
} from '../../telemetry/input-names';
import type { PageSettings } from '../config/settings';
import { cookieName, cookiePairsOf } from './credentials';
import { CONDITIONS, parametersOf, type RequestHead } from './target';

export type NameLists = Pick<
  PageSettings,
  'isIgnoredCookie' | 'isConsentCookie' | 'isIgnoredParameter' | 'isUnusualHeader'
>;

export const INPUT = '~';

export function inputsAmong(names: readonly string[]): string[] {
  return names.filter((name) => name.startsWith(INPUT)).map((name) => name.slice(INPUT.length));
}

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

/** The pairs that any parser may take for these cookies, exactly as they were sent or added. */
export function cookieTextsOf(
  head: RequestHead,
  counts: (name: string) => boolean,
  headers = head.headers,
): string[] {
  const sent = headers.cookie?.split(/; */) ?? [];
  const pairs = [...sent, ...(head.visibleCredentials?.addedCookies ?? [])];
  return pairs.filter((pair) => counts(pair.split('=', 1).join().trim()));
}

function cookieInputOf(head: RequestHead, counts: (name: string) => boolean): string {
  return nowAndSent(head, (headers) => cookieTextsOf(head, counts, headers).join(';') || undefined);
}

/** With their places, for the page may repeat the whole URL. */
function parametersWhere({ url }: RequestHead, counts: (name: string) => boolean): string {
  const pairs = parametersOf(url).map(({ name, pair }, at) =>
    counts(name) ? `&${at}:${pair}` : '',
  );
  return pairs.join('');
}

/** The lines as they came, with their order and spelling. */
function linesWhere({ details }: RequestHead, counts: (name: string) => boolean): string {
  const lines = details.rawHeaders;
  const counted = lines.filter((_line, at) => counts(String(lines[at - (at % 2)]).toLowerCase()));
  return counted.length > 0 ? JSON.stringify(counted) : '';
}

/** What `read` finds in the headers, and what it would have before earlier middleware changed them. */
function nowAndSent(
  { headers, sentHeaders }: RequestHead,
  read: (headers: IncomingHttpHeaders) => string | undefined,
): string {
  const valueIn = (each: IncomingHttpHeaders): string => {
    const value = read(each);
    return value === undefined ? '' : `${value.length}:${value}`;
  };
  const value = valueIn(headers);
  const sent = sentHeaders ? valueIn(sentHeaders) : value;
  return sent === value ? value : `${value}<${sent}`;
}

function headersWhere(head: RequestHead, counts: (name: string) => boolean): string {
  return nowAndSent(head, (headers) => {
    const counted = Object.entries(headers).filter(([name]) => counts(name));
    return counted.length > 0 ? JSON.stringify(counted) : undefined;
  });
}

/** The names of the request's headers that `UNUSUAL_HEADERS` stands for. */
export function isUnusualIn(head: RequestHead, lists: NameLists): (name: string) => boolean {
  return (name) => lists.isUnusualHeader(name) && !head.details.isClaimed(name);
}

/** Stands for what the app finds when it reads an input. It is empty if that is absent. */
export function inputValueOf(input: string, head: RequestHead, lists: NameLists): string {
  const isIt = (name: string): boolean => name === input.slice(1);
  switch (input) {
    case ALL_HEADERS: {
      const counts = (name: string): boolean =>
        !CONDITIONS.includes(name) && !head.details.isClaimed(name);
      return linesWhere(head, counts) + headersWhere(head, counts);
    }
    case UNUSUAL_HEADERS:
      return headersWhere(head, isUnusualIn(head, lists));
    case ALL_PARAMETERS:
      return parametersWhere(head, lists.isIgnoredParameter);
    case ALL_COOKIES:
      return cookieInputOf(head, () => true);
    case 'cookie': {
      // Its other cookies are credentials or pins, which have their own guards.
      const isConsent = (name: string): boolean =>
        lists.isConsentCookie(name) && !lists.isIgnoredCookie(name);
      return nowAndSent(head, (headers) => cookiesWhere(headers, isConsent));
    }
  }
  switch (input[0]) {
    case PARAMETER:
      return parametersWhere(head, isIt);
    case COOKIE:
      return cookieInputOf(head, isIt);
    case LINES:
      return linesWhere(head, isIt);
    case FIELD:
      return JSON.stringify(head.details.field(input));
    default:
      return nowAndSent(head, (headers) => valueOf(input, headers));
  }
}

/** The request's values for `names`, as part of a key. Absent differs from empty. Stored pages are found by it. */
export function selectorOf(names: readonly string[], head: RequestHead, lists: NameLists): string {
  const { headers } = head;
  let selector = '';
  for (const name of names) {
    if (name.startsWith(INPUT)) {
      selector += `\n${name}\r${inputValueOf(name.slice(1), head, lists)}`;
      continue;
    }
    const isCounted = (cookie: string): boolean => !lists.isIgnoredCookie(cookie);
    const value = name === 'cookie' ? cookiesWhere(headers, isCounted) : valueOf(name, headers);
    selector += value === undefined ? `\n${name}` : `\n${name}=${value}`;
  }
  return selector;
}
