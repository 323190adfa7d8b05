// What the build has settled about the paths of static routes.
import { readManifest } from './files';

interface Manifest {
  routes: Record<string, unknown>;
  dynamicRoutes: Record<string, { fallback?: unknown }>;
  notFoundRoutes: string[];
  preview: { previewModeId: string };
}

/** Paths have their locale, are decoded, and have no `basePath` or trailing slash. */
export interface Prerenders {
  /** The paths that the build has rendered, whatever came of it. */
  paths: ReadonlySet<string>;
  /** Those of them for which `getStaticProps` said `notFound`. */
  notFound: ReadonlySet<string>;
  /** The routes that take no other path: `dynamicParams = false`, or `fallback: false`. */
  closedRoutes: ReadonlySet<string>;
  /** What `res.revalidate()` sends to have one of them rendered again. */
  revalidateSecret: string | undefined;
}

export function readPrerenders(distDir: string): Prerenders {
  const manifest = readManifest<Manifest>(distDir, 'prerender-manifest');
  const { routes = {}, dynamicRoutes = {}, notFoundRoutes = [] } = manifest;
  const closed = Object.entries(dynamicRoutes).filter(([, { fallback }]) => fallback === false);
  return {
    paths: new Set([...Object.keys(routes), ...notFoundRoutes]),
    notFound: new Set(notFoundRoutes),
    closedRoutes: new Set(closed.map(([route]) => route)),
    revalidateSecret: manifest.preview?.previewModeId,
  };
}
