import type { IncomingMessage } from 'node:http';
import { types } from 'node:util';
import { match } from 'path-to-regexp';
import { rejectUnknownOptions, setupError } from '../../util/errors';
import {
  checkOptionalBoolean,
  checkOptionalFunction,
  checkTagsOption,
  parseLifetimes,
  type Lifetimes,
} from '../../util/option-checks';
import { encodePath } from '../../util/paths';
import { decodeEscapes as decode } from '../../util/strings';
import { stateless } from './name-patterns';
import type { PageRequest, PageRule } from './options';

export type Params = PageRequest['params'];

/** A `PageRule`, checked and compiled. */
export interface Rule
  extends Lifetimes, Pick<PageRule<IncomingMessage>, 'key' | 'personal' | 'tags'> {
  isRegExp: boolean;
  /** The rule's path as text. It labels metrics. */
  name: string;
  match(path: string): Params | undefined;
  /** Whether it matches a decoded path in any case, and with a trailing slash or without. */
  matchesLoosely(decodedPath: string): boolean;
  /** Whether its path says what it does not cover, which another spelling could get round. */
  excludes: boolean;
  trustKey: boolean;
  ignoreCacheControl: boolean;
}

const FIELDS = [
  'path',
  'ttl',
  'staleWhileRevalidate',
  'staleIfError',
  'key',
  'personal',
  'trustKey',
  'tags',
  'ignoreCacheControl',
];

const EXCLUSION = /\(\?<?!/;

/** Like Express, take `/a/` to mean `/a` with or without the slash. */
function withoutTrailingSlash(path: string): string {
  return path.replace(/(?<=.)\/+$/, '');
}

function matchRegExp(pattern: RegExp): Rule['match'] {
  const expression = stateless(pattern);
  return (path) => {
    const found = expression.exec(path);
    if (!found) return undefined;
    const captures = [...found.slice(1).entries(), ...Object.entries(found.groups ?? {})];
    return Object.fromEntries(captures.map(([name, value]) => [name, value && decode(value)]));
  };
}

function matchPattern(pattern: string, option: string): Rule['match'] {
  try {
    const matcher = match(withoutTrailingSlash(pattern), { decode, encodePath });
    return (path) => {
      const found = matcher(path);
      return found ? found.params : undefined;
    };
  } catch (error) {
    const problem = (error as Error).message.replace(/; visit .*/, '');
    throw setupError(option, `is not an Express 5 pattern (${problem}). All paths: '/{*path}'.`);
  }
}

function compilePath(path: PageRule['path'], option: string): Rule['match'] {
  if (types.isRegExp(path)) return matchRegExp(path);
  if (typeof path === 'string' && /^[/{*]/.test(path)) return matchPattern(path, option);
  throw setupError(option, `must be a pattern such as '/products/:id', or a RegExp.`);
}

function compileLoosely(path: PageRule['path']): Rule['matchesLoosely'] {
  if (typeof path === 'string') {
    const matcher = match(withoutTrailingSlash(path), { decode: false, encodePath: decode });
    return (decodedPath) => matcher(decodedPath) !== false;
  }
  const expression = stateless(path, 'i');
  // An exclusion must hold for the path with a slash and without. Otherwise either will do.
  const test = EXCLUSION.test(path.source) ? 'every' : 'some';
  return (decodedPath) => {
    const bare = withoutTrailingSlash(decodedPath);
    const forms = test === 'every' ? [decodedPath, bare] : [bare, `${bare}/`];
    return forms[test]((form) => expression.test(form));
  };
}

function checkPersonal({ personal, ttl, key, trustKey }: PageRule, option: string): void {
  if (personal === undefined) return;
  checkOptionalFunction(personal, option, 'of the request context');
  if (ttl === undefined || !key) {
    throw setupError(
      option,
      'needs a `ttl`, and a `key` that says which members may share a page.',
    );
  }
  if (trustKey) throw setupError(option, 'cannot be used with `trustKey`. Remove that.');
}

function compileRule(rule: PageRule, where: string): Rule {
  if (typeof rule !== 'object' || rule === null) {
    throw setupError(where, `must be a rule, such as { path: '/', ttl: '1m' }.`);
  }
  rejectUnknownOptions(rule, FIELDS, `${where}.`);
  const { path, ttl, key, tags, trustKey = false, ignoreCacheControl = false } = rule;
  checkOptionalFunction(key, `${where}.key`, 'of the request context');
  checkTagsOption(tags, `${where}.tags`);
  checkOptionalBoolean(trustKey, `${where}.trustKey`);
  checkOptionalBoolean(ignoreCacheControl, `${where}.ignoreCacheControl`);
  if (ignoreCacheControl && (ttl === undefined || !key)) {
    const fix = 'needs a `ttl`, and a `key` that says whose page it is.';
    throw setupError(`${where}.ignoreCacheControl`, fix);
  }
  checkPersonal(rule, `${where}.personal`);
  return {
    match: compilePath(path, `${where}.path`),
    matchesLoosely: compileLoosely(path),
    excludes: types.isRegExp(path) && EXCLUSION.test(path.source),
    isRegExp: types.isRegExp(path),
    name: String(path),
    ...parseLifetimes(rule, `${where}.`),
    key,
    personal: rule.personal,
    tags,
    trustKey,
    ignoreCacheControl,
  };
}

export function compileRules(rules: readonly PageRule[]): Rule[] {
  if (!Array.isArray(rules as unknown)) {
    throw setupError('pages', `must be an array of rules, such as [{ path: '/', ttl: '1m' }].`);
  }
  return rules.map((rule, index) => compileRule(rule, `pages[${index}]`));
}
