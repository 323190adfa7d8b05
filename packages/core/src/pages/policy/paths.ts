// Which rule a path falls under, and which purges cover it.
import { decodeEscapes } from '../../util/strings';
import type { Rule } from '../config/rules';
import type { PageSettings } from '../config/settings';
import { pathOf, type RequestHead } from '../http/target';

type Routing = Pick<PageSettings, 'rules' | 'adapter'>;

export interface RuleMatch {
  rule: Rule;
  /** The form of the path that the rule has matched. */
  matched: string;
  /** The path that purges see. */
  path: string;
  /** Set if a router may take the path for that of another rule's page, or of no rule's. */
  isAmbiguous: boolean;
}

/** Routers disagree on repeated slashes, backslashes and dot segments. No link has them by accident. */
const IRREGULAR = /\/\/|\\|%5c|(\/|%2f)(\.|%2e){1,2}(\/|%2f|$)/i;

/** A rule may name the path that the client sent, or `local`, which is left of it under a mount. */
function pathsFor(rule: Rule, path: string, local?: string, basePath?: string): string[] {
  // It sees one of them only: one that excludes /account would still match /shop/account.
  if (rule.isRegExp) return [local ?? path];
  const namesBase = basePath && rule.name.startsWith(basePath);
  const other = namesBase ? basePath + path.replace(/^\/$/, '') : local;
  return other === undefined ? [path] : [path, other];
}

/** Some routers take an escaped slash for a separator, and some do not. */
function decodingsOf(path: string): string[] {
  if (!path.includes('%')) return [path];
  return [path.split(/%2f/i).map(decodeEscapes).join('%2F'), decodeEscapes(path)];
}

export function findRule(
  { rules, adapter }: Routing,
  sentPath: string,
  localPath: string,
): RuleMatch | undefined {
  // Routers disagree on where the path is in an absolute URL.
  if (rules.length === 0 || !sentPath.startsWith('/')) return undefined;
  if (adapter.isUnruled?.(sentPath)) return undefined;
  const path = adapter.pathOf?.(sentPath) ?? sentPath;
  const local = localPath === sentPath ? undefined : (adapter.pathOf?.(localPath) ?? localPath);

  let isAmbiguous = false;
  for (const rule of rules) {
    const paths = pathsFor(rule, path, local, adapter.basePath);
    for (const matched of paths) {
      if (!rule.matches(matched)) continue;
      isAmbiguous ||= IRREGULAR.test(sentPath);
      isAmbiguous ||= rule.excludes && !decodingsOf(matched).every(rule.matchesLoosely);
      return { rule, matched, path, isAmbiguous };
    }
    // A pattern minds neither case nor a trailing slash, so only escapes can hide a path from it.
    const mayHide = rule.isRegExp || sentPath.includes('%') || rule.name.includes('%');
    isAmbiguous ||= mayHide && paths.flatMap(decodingsOf).some(rule.matchesLoosely);
  }
  return undefined;
}

/** The paths whose purge must reach a page. */
export function purgeablePaths({ adapter }: Routing, path: string, head: RequestHead): string[] {
  const { basePath } = adapter;
  const rewritten = pathOf(head.rewrittenUrl);
  const paths = basePath ? [path, basePath + path] : [path];
  const other = adapter.otherPathOf?.(pathOf(head.url));
  if (other) paths.push(other);
  return rewritten ? [...paths, adapter.pathOf?.(rewritten) ?? rewritten] : paths;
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
