// What may step in between a request and its page: the proxy, and the routes of next.config.js.
import { decodeEscapes as decode } from '#core/adapter';
import { readManifest } from './files';
import type { Site } from './site';

export interface Condition {
  type: 'header' | 'cookie' | 'query' | 'host';
  key?: string;
}

/** A redirect, rewrite or header rule of next.config.js that has `has` or `missing`. */
interface ConditionalRoute {
  pattern: RegExp;
  conditions: Condition[];
}

interface Route {
  regex: string;
  has?: Condition[];
  missing?: Condition[];
}

interface RoutesManifest {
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

/** Every form in which Next may hold this page against a matcher or a route of its config. */
function spellingsOf(rawPath: string, pagePath: string, site: Site): string[] {
  const { basePath, locales } = site;
  const prefixes = [basePath, ...locales.map((locale) => `${basePath}/${locale}`)];
  const bare = pagePath.replace(/\/$/, '');
  const tails = [bare, `${bare}/`];
  const spellings = [rawPath, ...prefixes.flatMap((prefix) => tails.map((tail) => prefix + tail))];
  return rawPath.includes('%') ? [...spellings, ...spellings.map(decode)] : spellings;
}

/** In doubt, it says that something steps in. */
export class Routing {
  private readonly middleware: readonly RegExp[];
  private readonly conditionalRoutes: readonly ConditionalRoute[];

  constructor(
    distDir: string,
    private readonly site: Site,
  ) {
    this.middleware = site.isDev ? [] : readMiddleware(distDir);
    this.conditionalRoutes = site.isDev ? [] : readConditionalRoutes(distDir);
  }

  of(rawPath: string, pagePath: string): { hasMiddleware: boolean; conditions: Condition[] } {
    const { middleware, conditionalRoutes } = this;
    const isPlain = middleware.length === 0 && conditionalRoutes.length === 0;
    const spellings = isPlain ? [] : spellingsOf(rawPath, pagePath, this.site);
    const matches = (pattern: RegExp): boolean => spellings.some((path) => pattern.test(path));
    const routes = conditionalRoutes.filter(({ pattern }) => matches(pattern));
    return {
      hasMiddleware: middleware.some(matches),
      conditions: routes.flatMap((route) => route.conditions),
    };
  }
}
