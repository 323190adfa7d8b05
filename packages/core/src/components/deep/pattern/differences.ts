import { isElement } from '../../internals/react';
import { isType, matches } from './match';
import type { NodePath } from './paths';
import * as token from './pattern';

/** The position after the pattern that begins at `from`. */
function skip(pattern: token.Pattern, from: number): number {
  const skipEach = (countAt: number, namesEach: number): number => {
    let at = countAt + 1;
    for (let left = pattern[countAt] as number; left > 0; left--)
      at = skip(pattern, at + namesEach);
    return at;
  };
  switch (pattern[from]) {
    case token.IDENTITY:
    case token.NO_OP:
    case token.DATE:
    case token.SAME:
      return from + 2;
    case token.SUBTREE:
      return skip(pattern, from + 1);
    case token.SHELL:
    case token.INSTANCE:
      return skip(pattern, from + 2);
    case token.CHILDREN:
    case token.ARRAY:
      return skipEach(from + 1, 0);
    case token.OBJECT:
    case token.DICTIONARY:
      return skipEach(from + 1, 1);
    case token.ELEMENT:
      return skipEach(from + 4, 1);
    default:
      return from + 1;
  }
}

/** The nodes and props directly inside `node`, each with its position, if their outline matches. */
function* innerOf(
  pattern: token.Pattern,
  from: number,
  node: unknown,
): Generator<[step: string | number, at: number, value: unknown]> {
  const kind = pattern[from];
  if (kind === token.CHILDREN && Array.isArray(node) && node.length === pattern[from + 1]) {
    for (let index = 0, at = from + 2; index < node.length; index++, at = skip(pattern, at)) {
      yield [index, at, node[index]];
    }
  }
  if (!isElement(node) || !isType(node.type, pattern[from + 1])) return;
  if (kind === token.SHELL) yield ['children', from + 2, node.props.children];
  if (kind !== token.ELEMENT) return;
  const end = skip(pattern, from);
  for (let at = from + 5; at < end; at = skip(pattern, at + 1)) {
    const name = pattern[at] as string;
    yield [name, at + 1, node.props[name]];
  }
}

/** The paths of the innermost nodes and props at which `node` does not fit the pattern. */
export function differences(
  pattern: token.Pattern,
  node: unknown,
  from = 0,
  path: NodePath = [],
): NodePath[] {
  if (matches(pattern, node, from)) return [];
  const start = pattern[from] === token.SUBTREE ? from + 1 : from;
  const inside = [...innerOf(pattern, start, node)].flatMap(([step, at, value]) =>
    differences(pattern, value, at, [...path, step]),
  );
  return inside.length > 0 ? inside : [path];
}
