// What the cache cannot see being read, it finds out by comparing renders. A page is served only to
// requests like those whose renders gave it.
import { digest } from '../../keys/key-of';
import { describeInput, COOKIE, PARAMETER } from '../../telemetry/input-names';
import type { Reason } from '../../telemetry/reasons';
import { WROTE_COOKIE } from '../config/defaults';
import { cookieName, cookiePairsOf } from '../http/credentials';
import { inputValueOf, type NameLists } from '../http/selector';
import { parametersOf, type RequestHead } from '../http/target';

/** A page with more is not stored. */
export const MAX_PINS = 128;
/** Of either kind. A request like one that has been forgotten is rendered again. */
const MAX_SETS = 32;
const DIGEST_LENGTH = 12;
const MAX_NAME_LENGTH = 100;

/** Takes the place of a pin once renders that differ in its value have agreed. */
const ANY = '*';

/** An id holds a digit, outside its escapes. An app cannot know ids beforehand, but it may treat one word unlike another. */
const WORD = /^(\D|(?<=%.?)\d)*$/;

/** It is JSON, and is stored as such. */
export interface Evidence {
  /** The digest of each ignored value that its renders had, by the name it would have as an input. */
  pins: Record<string, string>;
  /** Whether the app had the whole `Cookie` header, and so every ignored cookie. */
  hasReadCookies: boolean;
  /** The fewest ignored parameters and cookies that renders had. A request needs one whole set. */
  leastSets: string[][];
  /** On a page for everyone under a `key`: the sets of credentials' names whose renders agreed. */
  credentialSets?: string[];
}

/** What a render is pinned to, beside its request's ignored parameters. */
export interface Suspects extends Pick<Evidence, 'hasReadCookies'> {
  /** The other values that the page shows. */
  shown: readonly string[];
}

const NO_EVIDENCE: Evidence = { pins: {}, hasReadCookies: false, leastSets: [[]] };

function pinFor(value: string): string {
  return digest(value).slice(0, DIGEST_LENGTH);
}

/** The ignored parameters and cookies of a request. Its words are listed once more, all together. */
function ignoredValuesOf(
  head: RequestHead,
  hasReadCookies: boolean,
  lists: NameLists,
): Map<string, string> {
  const values = new Map<string, string>();
  const words: string[] = [];
  const add = (prefix: string, name: string, pair: string): void => {
    if (values.size > MAX_PINS) return;
    const input = (prefix + name).slice(0, MAX_NAME_LENGTH);
    values.set(input, `${values.get(input) ?? ''}&${pair}`);
    if (WORD.test(pair.slice(name.length))) words.push(prefix + pair);
  };
  for (const { name, pair } of parametersOf(head.url)) {
    if (lists.isIgnoredParameter(name)) add(PARAMETER, name, pair);
  }
  for (const pair of hasReadCookies ? cookiePairsOf(head.headers.cookie) : []) {
    const name = cookieName(pair);
    if (name !== WROTE_COOKIE && lists.isIgnoredCookie(name)) add(COOKIE, name, pair);
  }
  // They go by the name of the first.
  const first = words[0]?.split('=', 1)[0]?.slice(0, MAX_NAME_LENGTH);
  if (first) values.set(`${first}=${pinFor(words.join('&'))}`, '');
  return values;
}

/** Whether `ignoredValuesOf` would give this name. */
function isListed(name: string, hasReadCookies: boolean): boolean {
  return name.startsWith(PARAMETER) || (hasReadCookies && name.startsWith(COOKIE));
}

/** The evidence of one render. */
export function evidenceOf(
  head: RequestHead,
  { hasReadCookies, shown }: Suspects,
  lists: NameLists,
): Evidence {
  const values = ignoredValuesOf(head, hasReadCookies, lists);
  const leastSets = [[...values.keys()]];
  for (const name of shown) {
    if (!isListed(name, hasReadCookies)) values.set(name, inputValueOf(name, head, lists));
  }
  const pins = Array.from(values, ([name, value]): [string, string] => [name, pinFor(value)]);
  return { pins: Object.fromEntries(pins), hasReadCookies, leastSets };
}

export function isEmpty({ pins, hasReadCookies, credentialSets }: Evidence): boolean {
  return !hasReadCookies && !credentialSets && Object.keys(pins).length === 0;
}

/** The values in which the renders of a page have not differed yet. */
export function pinnedNamesOf({ pins } = NO_EVIDENCE): string[] {
  return Object.keys(pins).filter((name) => pins[name] !== ANY);
}

/** Whether the page is served only to requests with some ignored parameter. */
export function needsParameter({ leastSets } = NO_EVIDENCE): boolean {
  return leastSets.every((names) => names.some((name) => name.startsWith(PARAMETER)));
}

export function withCredentialSets(sets: string[], evidence = NO_EVIDENCE): Evidence {
  const all = new Set([...(evidence.credentialSets ?? []), ...sets]);
  return { ...evidence, credentialSets: [...all].slice(-MAX_SETS) };
}

function leastOf(sets: string[][]): string[][] {
  const least: string[][] = [];
  for (const names of sets.toSorted((a, b) => a.length - b.length)) {
    const isLarger = least.some((fewer) => fewer.every((name) => names.includes(name)));
    if (!isLarger) least.push(names);
  }
  return least.slice(0, MAX_SETS);
}

/** What two renders that gave the same page show between them. */
export function combine(later: Evidence, earlier = NO_EVIDENCE): Evidence {
  const names = Object.keys({ ...earlier.pins, ...later.pins });
  const pins = names.map((name): [string, string] => {
    const pin = later.pins[name];
    return [name, pin !== undefined && pin === earlier.pins[name] ? pin : ANY];
  });
  const leastSets = leastOf([...later.leastSets, ...earlier.leastSets]);
  return { ...later, pins: Object.fromEntries(pins), leastSets };
}

function refusalFor(name: string): Reason {
  const [input = name] = name.split('=', 1);
  return {
    code: name.startsWith(PARAMETER) ? 'ignored-query' : 'pinned',
    detail: describeInput(input),
  };
}

/** Why no render has shown yet that the page is this request's too. */
export function checkPins(
  head: RequestHead,
  lists: NameLists,
  { pins, hasReadCookies, leastSets } = NO_EVIDENCE,
): Reason | undefined {
  const values = ignoredValuesOf(head, hasReadCookies, lists);
  if (values.size > MAX_PINS) return { code: 'too-many-variants' };
  const isLacking = (name: string): boolean => !values.has(name);
  if (leastSets.every((names) => names.some(isLacking))) {
    return refusalFor(leastSets[0]?.find(isLacking) ?? '');
  }
  for (const name in pins) {
    const isShown = pins[name] !== ANY && !isListed(name, hasReadCookies);
    if (isShown) values.set(name, inputValueOf(name, head, lists));
  }
  for (const [name, value] of values) {
    if (pins[name] !== ANY && pins[name] !== pinFor(value)) return refusalFor(name);
  }
  return undefined;
}
