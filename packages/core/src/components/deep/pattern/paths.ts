import { isElement, MAX_SEARCHED_ITEMS, type Element } from '../../internals/react';

/** The way from a node to one inside it: a number is an index in an array, and a string a prop. */
export type NodePath = readonly (string | number)[];

/** Arrays of data may hold themselves. */
const MAX_STEPS = 64;

export function nodeAt(root: unknown, path: NodePath): unknown {
  let node = root;
  for (const step of path) {
    if (typeof step === 'number') node = Array.isArray(node) ? node[step] : undefined;
    else node = isElement(node) ? node.props[step] : undefined;
  }
  return node;
}

/** `node`, if it is an element, and all the elements in its props. Very large data is left out. */
export function* elementsIn(
  node: unknown,
  path: NodePath = [],
  budget = { items: MAX_SEARCHED_ITEMS },
): Generator<[Element, NodePath]> {
  if (path.length > MAX_STEPS) return;
  const isOne = isElement(node);
  if (isOne) yield [node, path];
  else if (!Array.isArray(node) || node.length > budget.items) return;
  else budget.items -= node.length;
  for (const [step, inner] of isOne ? Object.entries(node.props) : node.entries()) {
    if (typeof inner === 'object') yield* elementsIn(inner, [...path, step], budget);
  }
}
