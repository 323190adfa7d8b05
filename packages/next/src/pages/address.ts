import { decodeEscapes as decode, pathOf } from '#core/adapter';
import type { Site } from '../build/site';

const DATA_URL = /^\/_next\/data\/[^/]+(\/.*)\.json$/;

function withoutLocale(path: string, locales: readonly string[]): string {
  if (locales.length === 0) return path;
  const first = path.split('/', 2)[1]?.toLowerCase() ?? '';
  const isLocale = locales.some((locale) => locale.toLowerCase() === first);
  return isLocale ? path.slice(first.length + 1) || '/' : path;
}

/** In a data URL or a file's name, `/` is spelt `/index`, and `/index` is spelt `/index/index`. */
export function pagePathOfFile(path: string, locales: readonly string[]): string {
  return withoutLocale(path, locales).replace(/^\/index(?=\/|$)/, '') || '/';
}

export function rawPathOf({ url = '' }: { url?: string }): string {
  return pathOf(url);
}

/**
 * The path as the app's files spell it: no base path, locale or data prefix.
 * It is `undefined` for what is not a page of this app.
 */
export function pagePathOf(rawPath: string, site: Site): string | undefined {
  const { basePath, locales, publicFiles, assetPath } = site;
  const isAsset = assetPath && rawPath.toLowerCase().startsWith(`${assetPath}/_next/`);
  if (isAsset && assetPath !== basePath.toLowerCase()) return undefined;
  if (rawPath !== basePath && !rawPath.startsWith(`${basePath}/`)) return undefined;
  const path = rawPath.slice(basePath.length) || '/';

  const dataPath = DATA_URL.exec(path)?.[1];
  if (dataPath) {
    const page = pagePathOfFile(dataPath, locales);
    return site.trailingSlash && page !== '/' ? `${page}/` : page;
  }

  const page = withoutLocale(path, locales);
  return page.startsWith('/_next/') || publicFiles.has(decode(page)) ? undefined : page;
}
