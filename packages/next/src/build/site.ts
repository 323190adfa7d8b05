import { existsSync, readdirSync, statSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setupError } from '#core/adapter';
import { buildVersion, readManifest } from './files';

/** What `next()` returns. */
export interface NextApp {
  getRequestHandler(): (req: IncomingMessage, res: ServerResponse) => Promise<void>;
  options: { dev?: boolean; dir?: string };
}

/** The part of next.config.js that decides what a request gets. */
interface Config {
  assetPrefix?: string;
  basePath?: string;
  trailingSlash?: boolean;
  deploymentId?: string;
  htmlLimitedBots?: string | RegExp;
  i18n?: { locales: string[]; localeDetection?: boolean } | null;
}

export interface Condition {
  type: 'header' | 'cookie' | 'query' | 'host';
  key?: string;
}

/** A redirect, rewrite or header rule of next.config.js that has `has` or `missing`. */
export interface ConditionalRoute {
  pattern: RegExp;
  conditions: Condition[];
}

/** What the page cache needs to know about a Next app, read once at start-up. */
export interface Site {
  version: string | undefined;
  isDev: boolean;
  basePath: string;
  /** The path of `assetPrefix`, in lower case and with no trailing slash. */
  assetPath: string;
  trailingSlash: boolean;
  locales: readonly string[];
  detectsLocale: boolean;
  htmlLimitedBots: RegExp | undefined;
  middleware: readonly RegExp[];
  conditionalRoutes: readonly ConditionalRoute[];
  publicFiles: ReadonlySet<string>;
  /** Whether the app has a route of its own at `/metrics`. */
  servesMetrics: boolean;
  /** The routes that are pages of the App Router, such as `/products/[id]`. */
  appPages: ReadonlySet<string>;
  /** The Pages Router's routes that the build has made into files, with no locale. They run no code. */
  htmlPages: ReadonlySet<string>;
}

interface Route {
  regex: string;
  has?: Condition[];
  missing?: Condition[];
}

interface RoutesManifest {
  staticRoutes: { page: string }[];
  redirects: Route[];
  headers: Route[];
  rewrites: Route[] | Record<string, Route[]>;
}

type Middlewares = Record<string, { matchers?: { regexp: string }[] } | undefined>;

function readMiddleware(distDir: string): RegExp[] {
  const onEdge = readManifest<{ middleware: Middlewares }>(distDir, 'server/middleware-manifest');
  const onNode = readManifest<{ functions: Middlewares }>(
    distDir,
    'server/functions-config-manifest',
  );
  const middleware = onEdge.middleware?.['/'] ?? onNode.functions?.['/_middleware'];
  if (!middleware) return [];
  return (middleware.matchers ?? [{ regexp: '' }]).map(({ regexp }) => new RegExp(regexp));
}

function readConditionalRoutes(distDir: string): ConditionalRoute[] {
  const manifest = readManifest<RoutesManifest>(distDir, 'routes-manifest');
  const { redirects = [], headers = [], rewrites = [] } = manifest;
  return [...redirects, ...headers, ...Object.values(rewrites).flat()]
    .map(({ regex, has = [], missing = [] }) => ({
      pattern: new RegExp(regex, 'i'),
      // The query and the host are in every key already.
      conditions: [...has, ...missing].filter(({ type }) => type === 'header' || type === 'cookie'),
    }))
    .filter(({ conditions }) => conditions.length > 0);
}

function hasRoute(distDir: string, path: string): boolean {
  const { staticRoutes = [] } = readManifest<RoutesManifest>(distDir, 'routes-manifest');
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

function assetPathOf({ assetPrefix = '' }: Config): string {
  const { pathname } = new URL(assetPrefix, 'http://localhost');
  return pathname.replace(/\/+$/, '').toLowerCase();
}

function innerServerOf(app: NextApp): { distDir: string; nextConfig: Config } {
  type Prepared = { server: { server?: { distDir: string; nextConfig: Config } } };
  try {
    const { server } = (app as unknown as Prepared).server;
    if (server?.distDir) return server;
  } catch {
    // Next throws when its server is read too early.
  }
  throw setupError('app', 'must come from next(), and be ready: `await app.prepare()` first.');
}

export function readSite(app: NextApp): Site {
  const { distDir, nextConfig } = innerServerOf(app);
  const { dev, dir = '.' } = app.options;
  return { ...siteOfBuild(distDir, nextConfig, dev), publicFiles: listPublicFiles(dir) };
}

function readHtmlPages(distDir: string, locale: string | undefined): Set<string> {
  const files = readManifest<Record<string, string>>(distDir, 'server/pages-manifest');
  const prefix = locale ? `/${locale}` : '';
  const isFile = (route: string): boolean =>
    `${route}/`.startsWith(`${prefix}/`) && String(files[route]).endsWith('.html');
  const routes = Object.keys(files).filter(isFile);
  return new Set(routes.map((route) => route.slice(prefix.length) || '/'));
}

function readAppPages(distDir: string): Set<string> {
  const routes = readManifest<Record<string, string>>(distDir, 'app-path-routes-manifest');
  const pages = Object.entries(routes).filter(([file]) => file.endsWith('/page'));
  return new Set(pages.map(([, route]) => String(route)));
}

/** Without the files of `public/`, which only what stands in front of Next's router meets. */
export function siteOfBuild(distDir: string, nextConfig: Config, dev = false): Site {
  const { basePath = '', trailingSlash = false, deploymentId, htmlLimitedBots, i18n } = nextConfig;
  return {
    version: dev ? 'development' : buildVersion(distDir, deploymentId),
    isDev: dev,
    basePath,
    assetPath: assetPathOf(nextConfig),
    trailingSlash,
    locales: i18n?.locales ?? [],
    detectsLocale: Boolean(i18n) && i18n?.localeDetection !== false,
    htmlLimitedBots: htmlLimitedBots ? new RegExp(htmlLimitedBots, 'i') : undefined,
    middleware: dev ? [] : readMiddleware(distDir),
    conditionalRoutes: dev ? [] : readConditionalRoutes(distDir),
    publicFiles: new Set(),
    servesMetrics: basePath === '' && hasRoute(distDir, '/metrics'),
    appPages: readAppPages(distDir),
    htmlPages: readHtmlPages(distDir, i18n?.locales[0]),
  };
}
