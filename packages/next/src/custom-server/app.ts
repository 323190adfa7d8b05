// What a custom server must know of its app, beside what Next's own would.
import { existsSync, readdirSync, statSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setupError } from '#core/adapter';
import { readManifest } from '../build/files';
import { Routing } from '../build/routing';
import { siteOfBuild, type Site, type SiteConfig } from '../build/site';

/** What `next()` returns. */
export interface NextApp {
  getRequestHandler(): (req: IncomingMessage, res: ServerResponse) => Promise<void>;
  options: { dev?: boolean; dir?: string };
}

function hasRoute(distDir: string, path: string): boolean {
  const { staticRoutes = [] } = readManifest<{ staticRoutes: { page: string }[] }>(
    distDir,
    'routes-manifest',
  );
  return staticRoutes.some(({ page }) => page === path);
}

function listPublicFiles(dir: string): Set<string> {
  const folder = `${dir}/public`;
  if (!existsSync(/* turbopackIgnore: true */ folder)) return new Set();
  const options = { recursive: true, encoding: 'utf8' } as const;
  const names = readdirSync(/* turbopackIgnore: true */ folder, options);
  // Folders are listed too, and a page may share a folder's name.
  const files = names.map((name) => `/${name.replaceAll('\\', '/')}`);
  const isFile = (file: string): boolean | undefined =>
    statSync(/* turbopackIgnore: true */ folder + file, { throwIfNoEntry: false })?.isFile();
  return new Set(files.filter(isFile));
}

function innerServerOf(app: NextApp): { distDir: string; nextConfig: SiteConfig } {
  type Prepared = { server: { server?: { distDir: string; nextConfig: SiteConfig } } };
  try {
    const { server } = (app as unknown as Prepared).server;
    if (server?.distDir) return server;
  } catch {
    // Next throws when its server is read too early.
  }
  throw setupError('app', 'must come from next(), and be ready: `await app.prepare()` first.');
}

export function readApp(app: NextApp): { site: Site; routing: Routing; servesMetrics: boolean } {
  const { distDir, nextConfig } = innerServerOf(app);
  const { dev, dir = '.' } = app.options;
  const site = { ...siteOfBuild(distDir, nextConfig, dev), publicFiles: listPublicFiles(dir) };
  const servesMetrics = site.basePath === '' && hasRoute(distDir, '/metrics');
  return { site, routing: new Routing(distDir, site), servesMetrics };
}
