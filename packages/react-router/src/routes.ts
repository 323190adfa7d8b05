// Which middleware React Router runs for a URL.
import { getOrAdd } from '#core/adapter';
import type { RouteObject, ServerBuild } from 'react-router' with { 'resolution-mode': 'import' };

/** The `middleware` of each matched route that has any, from the root down. */
export type Chain = readonly (readonly unknown[])[];

/** A path that is forgotten is matched again. */
const MAX_PATHS = 1000;
const MAX_PATH_LENGTH = 256;

interface Routes {
  tree: RouteObject[];
  chains: Map<string, Chain>;
}

/** The dev server has new routes after each change. */
const known = new WeakMap<ServerBuild['routes'], Routes>();

function treeOf(routes: ServerBuild['routes'], parent = ''): RouteObject[] {
  const children = Object.values(routes).filter((route) => (route?.parentId ?? '') === parent);
  return children.flatMap((route): RouteObject[] => {
    if (!route) return [];
    const { id, path, caseSensitive, index } = route;
    const common = { id, path, caseSensitive };
    return [index ? { ...common, index } : { ...common, children: treeOf(routes, id) }];
  });
}

export async function chainOf({ routes, basename }: ServerBuild, path: string): Promise<Chain> {
  const { tree, chains } = getOrAdd(known, routes, () => ({
    tree: treeOf(routes),
    chains: new Map<string, Chain>(),
  }));
  const remembered = chains.get(path);
  if (remembered) return remembered;

  // Version 8 is an ES module.
  const { matchRoutes } = await import('react-router');
  // Where nothing matches, the root shows the 404.
  const ids = matchRoutes(tree, path, basename)?.map(({ route }) => route.id) ?? [tree[0]?.id];
  const lists = ids.map((id) => routes[id ?? '']?.module.middleware ?? []);
  const chain = lists.filter((list) => list.length > 0);
  if (chains.size >= MAX_PATHS) chains.clear();
  if (path.length <= MAX_PATH_LENGTH) chains.set(path, chain);
  return chain;
}
