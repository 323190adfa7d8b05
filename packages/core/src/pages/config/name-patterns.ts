import { types } from 'node:util';
import { setupError } from '../../util/errors';
import type { NamePattern } from './options';

export type NameTest = (name: string) => boolean;

/** A copy whose `test` and `exec` keep no position between calls. */
export function stateless(pattern: RegExp, moreFlags = ''): RegExp {
  const flags = new Set(pattern.flags.replace(/[gy]/g, '') + moreFlags);
  return new RegExp(pattern.source, [...flags].join(''));
}

/** One expression for all the names: it is tried on each cookie of each request. */
function fromWildcards(names: string[], flags: string): RegExp {
  const escape = (name: string): string => name.replace(/[\\^$.+?()[\]{}|]/g, '\\$&');
  return new RegExp(`^(?:${names.map(escape).join('|').replaceAll('*', '.*')})$`, flags);
}

export function compileNames(
  patterns: readonly NamePattern[],
  option: string,
  flags = '',
): NameTest {
  const isPattern = (item: unknown): boolean => typeof item === 'string' || types.isRegExp(item);
  if (!Array.isArray(patterns as unknown) || !patterns.every(isPattern)) {
    throw setupError(option, `must be an array of names or RegExps, such as ['_ga', 'utm_*'].`);
  }
  const names = patterns.filter((pattern) => typeof pattern === 'string');
  const expressions = patterns
    .filter((pattern) => typeof pattern !== 'string')
    .map((pattern) => stateless(pattern, flags));
  if (names.length > 0) expressions.push(fromWildcards(names, flags));
  return (name) => expressions.some((expression) => expression.test(name));
}
