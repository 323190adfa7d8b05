// How much the value of an input says of a visitor. It decides what is worth storing, and never who is served.
import { ALL_COOKIES, ALL_HEADERS, COOKIE, FIELD } from '../../telemetry/input-names';
import type { PageSettings } from '../config/settings';
import { cookieTextsOf } from '../http/selector';
import type { RequestHead } from '../http/target';

/**
 * - `none`: it is absent, or anyone may have it.
 * - `choice`: it is short, as a theme is. It may still be one visitor's.
 * - `identity`: it may be a credential.
 */
export type Stake = 'none' | 'choice' | 'identity';

const LONGEST_CHOICE = 15;

function highestOf(stakes: Stake[]): Stake {
  if (stakes.includes('identity')) return 'identity';
  return stakes.includes('choice') ? 'choice' : 'none';
}

export function mayBeIdentity(value: string): boolean {
  return value.length > LONGEST_CHOICE;
}

function byLength(value: string): Stake {
  return mayBeIdentity(value) ? 'identity' : 'choice';
}

function stakeOfCookies(head: RequestHead, counts: (name: string) => boolean): Stake {
  const values = cookieTextsOf(head, counts).map((pair) => pair.slice(pair.indexOf('=') + 1));
  return highestOf(values.map(byLength));
}

function stakeOfHeader(name: string, head: RequestHead, settings: PageSettings): Stake {
  const value = head.headers[name];
  if (value === undefined) return 'none';
  if (name === 'authorization') return 'identity';
  const isForGuests = head.visibleCredentials?.isForGuests(name);
  if (isForGuests !== undefined) return isForGuests ? 'none' : 'identity';
  const isOrdinary = !settings.isUnusualHeader(name) && !settings.isIgnoredHeader(name);
  return isOrdinary ? 'none' : byLength(String(value));
}

function stakeOfInput(input: string, head: RequestHead, settings: PageSettings): Stake {
  if (input === ALL_HEADERS)
    return stakeOf([ALL_COOKIES, ...Object.keys(head.headers)], head, settings);
  if (input === ALL_COOKIES) return stakeOfCookies(head, () => true);
  if (input.startsWith(COOKIE)) return stakeOfCookies(head, (name) => COOKIE + name === input);
  return input.startsWith(FIELD) ? 'choice' : stakeOfHeader(input, head, settings);
}

export function stakeOf(
  inputs: readonly string[],
  head: RequestHead,
  settings: PageSettings,
): Stake {
  return highestOf(inputs.map((input) => stakeOfInput(input, head, settings)));
}
