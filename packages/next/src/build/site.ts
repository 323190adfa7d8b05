import { buildVersion, readManifest } from './files';

/** The part of next.config.js that decides what a request gets. */
export interface SiteConfig {
  assetPrefix?: string;
  basePath?: string;
  trailingSlash?: boolean;
  deploymentId?: string;
  htmlLimitedBots?: string | RegExp;
  i18n?: { locales: string[]; localeDetection?: boolean } | null;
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
  /** Only what stands in front of Next's router meets these, so elsewhere it is empty. */
  publicFiles: ReadonlySet<string>;
  /** The routes that are pages of the App Router, such as `/products/[id]`. */
  appPages: ReadonlySet<string>;
  /** The Pages Router's routes that the build has made into files, with no locale. They run no code. */
  htmlPages: ReadonlySet<string>;
}

function assetPathOf({ assetPrefix = '' }: SiteConfig): string {
  const { pathname } = new URL(assetPrefix, 'http://localhost');
  return pathname.replace(/\/+$/, '').toLowerCase();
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

export function siteOfBuild(distDir: string, nextConfig: SiteConfig, dev = false): Site {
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
    publicFiles: new Set(),
    appPages: readAppPages(distDir),
    htmlPages: readHtmlPages(distDir, i18n?.locales[0]),
  };
}
