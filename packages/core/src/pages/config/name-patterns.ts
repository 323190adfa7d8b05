import { types } from 'node:util';
import { setupError } from '../../model/errors';
import type { NamePattern } from './options';

export type NameTest = (name: string) => boolean;

/** A copy whose `test` and `exec` keep no position between calls. */
export function stateless(pattern: RegExp): RegExp {
  return new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
}

function fromWildcards(pattern: string): RegExp {
  const pieces = pattern.split('*').map((piece) => piece.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${pieces.join('.*')}$`);
}

export function compileNames(patterns: readonly NamePattern[], option: string): NameTest {
  const isPattern = (item: unknown): boolean => typeof item === 'string' || types.isRegExp(item);
  if (!Array.isArray(patterns as unknown) || !patterns.every(isPattern)) {
    throw setupError(option, `must be an array of names or RegExps, such as ['_ga', 'utm_*'].`);
  }
  const expressions = patterns.map((pattern) =>
    typeof pattern === 'string' ? fromWildcards(pattern) : stateless(pattern),
  );
  return (name) => expressions.some((expression) => expression.test(name));
}
