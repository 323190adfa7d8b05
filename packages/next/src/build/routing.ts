// What may step in between a request and its page: the proxy, and the routes of next.config.js.
import { decodeEscapes as decode } from '#core/adapter';
import { pagePathOf } from '../pages/address';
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

function readRoutes(distDir: string): Record<keyof RoutesManifest, Route[]> {
  const manifest = readManifest<RoutesManifest>(distDir, 'routes-manifest');
  const { redirects = [], headers = [], rewrites = [] } = manifest;
  return { redirects, headers, rewrites: Object.values(rewrites).flat() };
}

function conditionalAmong(routes: Route[]): ConditionalRoute[] {
  return routes
    .map(({ regex, has = [], missing = [] }) => ({
      pattern: new RegExp(regex, 'i'),
      // The query and the host are in every key already.
      conditions: [...has, ...missing].filter(({ type }) => type === 'header' || type === 'cookie'),
    }))
    .filter(({ conditions }) => conditions.length > 0);
}

/** Every form in which Next may hold this page against a matcher or a route of its config. */
function spellingsOf(rawPath: string, site: Site): string[] {
  const { basePath, locales } = site;
  const prefixes = [basePath, ...locales.map((locale) => `${basePath}/${locale}`)];
  const bare = (pagePathOf(rawPath, site) ?? rawPath).replace(/\/$/, '');
  const tails = [bare, `${bare}/`];
  const spellings = [rawPath, ...prefixes.flatMap((prefix) => tails.map((tail) => prefix + tail))];
  return rawPath.includes('%') ? [...spellings, ...spellings.map(decode)] : spellings;
}

/** What may step in for one path. In doubt, it says that something does. */
export interface Interventions {
  hasMiddleware: boolean;
  hasRewrite: boolean;
  /** What the routes that match it look at. */
  conditions: Condition[];
}

export class Routing {
  private readonly middleware: readonly RegExp[] = [];
  private readonly rewrites: readonly RegExp[] = [];
  private readonly conditionalRoutes: readonly ConditionalRoute[] = [];

  constructor(
    distDir: string,
    private readonly site: Site,
  ) {
    if (site.isDev) return;
    const routes = readRoutes(distDir);
    this.middleware = readMiddleware(distDir);
    this.rewrites = routes.rewrites.map(({ regex }) => new RegExp(regex, 'i'));
    this.conditionalRoutes = conditionalAmong(Object.values(routes).flat());
  }

  of(rawPath: string): Interventions {
    const { middleware, rewrites, conditionalRoutes, site } = this;
    const isPlain = middleware.length + rewrites.length + conditionalRoutes.length === 0;
    const spellings = isPlain ? [] : spellingsOf(rawPath, site);
    const matches = (pattern: RegExp): boolean => spellings.some((path) => pattern.test(path));
    const routes = conditionalRoutes.filter(({ pattern }) => matches(pattern));
    return {
      hasMiddleware: middleware.some(matches),
      hasRewrite: rewrites.some(matches),
      conditions: routes.flatMap((route) => route.conditions),
    };
  }
}
