// Which rule a path falls under, and which purges cover it.
import type { Params, Rule } from '../config/rules';
import type { PageSettings } from '../config/settings';
import { pathOf, type RequestHead } from '../http/target';

type Routing = Pick<PageSettings, 'rules' | 'adapter'>;

export interface RuleMatch {
  rule: Rule;
  params: Params;
  /** The path that purges see. */
  path: string;
}

/** A rule may name the path that the client sent, or `local`, which is left of it under a mount. */
function matchRule(
  rule: Rule,
  path: string,
  local?: string,
  basePath?: string,
): Params | undefined {
  // It sees one spelling only: one that excludes /account would still match /shop/account.
  if (rule.isRegExp) return rule.match(local ?? path);
  const namesBase = basePath && rule.name.startsWith(basePath);
  const other = namesBase ? basePath + path.replace(/^\/$/, '') : local;
  return rule.match(path) ?? (other === undefined ? undefined : rule.match(other));
}

export function findRule(
  { rules, adapter }: Routing,
  sentPath: string,
  localPath: string,
): RuleMatch | undefined {
  // Routers disagree on where the path is in an absolute URL.
  if (rules.length === 0 || !sentPath.startsWith('/')) return undefined;
  const path = adapter.pathOf?.(sentPath) ?? sentPath;
  const local = localPath === sentPath ? undefined : (adapter.pathOf?.(localPath) ?? localPath);
  for (const rule of rules) {
    const params = matchRule(rule, path, local, adapter.basePath);
    if (params) return { rule, params, path };
  }
  return undefined;
}

/** Express routes `/Shop/` as `/shop`, so a purge of the plain spelling covers the others. */
export function purgeablePaths({ adapter }: Routing, path: string, head: RequestHead): string[] {
  const { basePath } = adapter;
  const rewritten = pathOf(head.rewrittenUrl);
  const bare = path.replace(/(?<=.)\/$/, '');
  const paths = [path, bare, bare.toLowerCase()];
  if (basePath) paths.push(basePath + path, basePath + bare.replace(/^\/$/, ''));
  if (rewritten) paths.push(adapter.pathOf?.(rewritten) ?? rewritten);
  return paths;
}

/** The paths on the request's own host among `locations`, which may be relative. */
export function ownPaths({ adapter }: Routing, locations: string[], head: RequestHead): string[] {
  const base = `http://${head.headers.host}${head.url}`;
  if (!URL.canParse(base)) return [];
  const hosts = [new URL(base).host, head.headers['x-forwarded-host']];
  return locations
    .filter((location) => URL.canParse(location, base))
    .map((location) => new URL(location, base))
    .filter(({ host }) => hosts.includes(host))
    .map(({ pathname }) => adapter.pathOf?.(pathname) ?? pathname);
}
