// An element keeps its own type until it is certain to go to React, and then gets its wrapper's.
import { version, type ReactNode } from 'react';
import { isElement, inPlaceOf, type Element } from '../../components/internals/react';
import { REPLACE_SLOT } from '../../components/record/spies';
import { isStringArray } from '../../util/errors';
import { processWide } from '../../util/process-wide';
import { warnOnce } from '../../util/warn';
import { isNamed, isCacheable, markedTarget, namedTarget, type CacheTarget } from './targets';
import { countCreated, countReached, isCounting, startCounting } from './unreached';

/** By the element's props, which `Children.map` and `Children.toArray` hand on to their copies. */
const marked = processWide(`marked@${version}`, () => new WeakMap<object, CacheTarget>());

/** Bounds the search of a root's children, which is only for the warning. */
const DEEPEST_SEARCH = 64;

type SlotSpy = { [REPLACE_SLOT]?: (change: typeof wrapMarked) => ReactNode };

function pathsOf(templatized: unknown): readonly string[] {
  if (!templatized) return [];
  const paths = typeof templatized === 'string' ? [templatized] : templatized;
  if (isStringArray(paths) && !paths.includes('')) return paths;
  warnOnce('templatized', `\`templatized\` is ignored unless it names props, such as ['title'].`);
  return [];
}

export function noteMarked({ type, props }: Element, templatized: unknown, factory: object): void {
  if (isCacheable(type)) marked.set(props, markedTarget(type, pathsOf(templatized), factory));
}

function targetOf({ type, props }: Element): CacheTarget | undefined {
  if (typeof type === 'string') return undefined;
  const target = marked.get(props);
  // React 19 lets two elements share their props.
  if (target?.component === type) return target;
  return isNamed(type) && isCacheable(type) ? namedTarget(type) : undefined;
}

export function noteCreated(element: Element): void {
  const target = isCounting() ? targetOf(element) : undefined;
  if (target) countCreated(target);
}

function wrapMarkedInList(nodes: readonly ReactNode[]): ReactNode {
  let copy: ReactNode[] | undefined;
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index];
    if (typeof node !== 'object') continue;
    const wrapped = wrapMarked(node);
    if (wrapped !== node) (copy ??= nodes.slice())[index] = wrapped;
  }
  return copy ?? nodes;
}

/** Gives `node` itself if nothing in it is to be cached. It does not look inside elements. */
export function wrapMarked(node: ReactNode): ReactNode {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return wrapMarkedInList(node as ReactNode[]);
  if (!isElement(node)) return node;
  // To read the type of a slot's element would keep the component that holds it from being cached.
  const replace = (node as SlotSpy)[REPLACE_SLOT];
  if (replace) return replace(wrapMarked);

  const target = targetOf(node);
  if (!target) return node;
  countReached(target);
  return inPlaceOf(node, target.wrapper, node.props);
}

/** These elements were made before the render began. */
function countChildren(node: unknown, depth: number): void {
  if (depth > DEEPEST_SEARCH) return;
  if (Array.isArray(node)) {
    for (const item of node) countChildren(item, depth + 1);
  } else if (isElement(node)) {
    noteCreated(node);
    countChildren(node.props.children, depth + 1);
  }
}

export function wrapMarkedInRoot(root: ReactNode): ReactNode {
  startCounting();
  if (isCounting()) countChildren(root, 0);
  return wrapMarked(root);
}
