import { isElement, typeKindOf } from '../../internals/react';
import type { NodePath } from '../pattern/paths';
import { ANY, CHILDREN, EMPTY, SHELL, TEXT, tokenOfType, type Pattern } from '../pattern/pattern';
import type { SitePlace } from '../../plan/site';

const MAX_STEPS = 6;
const MAX_ITEMS = 16;
const HAS_CHILDREN = new Set(['host', 'fragment', 'provider']);

/**
 * The pattern of a node that is not stored: its outer types and lengths. One that matched anything
 * would keep the site from ever recording an output with something to store in that place.
 */
export function outlineOf(node: unknown, place: SitePlace, path: NodePath): Pattern {
  if (place.varying.has(path.join('.'))) return [ANY];
  if (node === null || node === undefined || typeof node === 'boolean') return [EMPTY];
  if (typeof node === 'string' || typeof node === 'number') return [TEXT];
  const mayEnter = path.length < MAX_STEPS;
  if (Array.isArray(node) && mayEnter && node.length <= MAX_ITEMS) {
    const items = Array.from(node, (item, index) => outlineOf(item, place, [...path, index]));
    return [CHILDREN, node.length, ...items.flat()];
  }
  const kind = isElement(node) ? typeKindOf(node.type) : 'unknown';
  if (!isElement(node) || kind === 'unknown') return [ANY];
  const enters = mayEnter && HAS_CHILDREN.has(kind);
  const inside = enters ? outlineOf(node.props.children, place, [...path, 'children']) : [ANY];
  return [SHELL, tokenOfType(node.type), ...inside];
}
