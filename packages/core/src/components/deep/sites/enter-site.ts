import type { ReactNode } from 'react';
import { cacheCalls } from '../../../request/scope';
import { isThenable } from '../../../util/thenable';
import { interpose, type Visitor } from '../../internals/interpose';
import { ownComponent } from '../../internals/own-elements';
import { isComponent, makeElement } from '../../internals/react';
import type { Lookup } from '../../key/lookup';
import type { Plan, MatchSite, SiteVariant } from '../../plan/plan';
import { matches } from '../pattern/match';

export interface SiteMatcher {
  /** Gives what React is to render for `node`. Only a component may call it. */
  match(site: MatchSite, node: ReactNode): ReactNode;
  /** Gives `node`, which a site has left to React. */
  pass(node: ReactNode): ReactNode;
}

interface MatchProps {
  site: MatchSite;
  node: ReactNode;
  matcher: SiteMatcher;
}

/**
 * A component of its own, for React calls one again that sets state while it renders, and effects
 * must not be done twice.
 */
const Match = ownComponent<MatchProps>('Match', ({ site, node, matcher }) =>
  matcher.match(site, node),
);

/** A component that React calls for real, once and in its place, and whose output is matched. */
class CalledSite implements Visitor {
  private isLive = false;

  constructor(
    private readonly site: MatchSite,
    private readonly matcher: SiteMatcher,
  ) {}

  /** What one returns that is `live()`, cached, or calls `skipCache` or `addTags`, is not ours to store. */
  run<T>(work: () => T): T {
    const before = cacheCalls.count;
    const result = work();
    if (cacheCalls.count !== before) this.isLive = true;
    return result;
  }

  visit(node: ReactNode): ReactNode {
    const { site, matcher } = this;
    if (this.isLive || isThenable(node)) return matcher.pass(node);
    return makeElement(Match, { site, node, matcher });
  }

  stayLive(): void {
    this.isLive = true;
  }
}

export function enterSite(
  { site, isCalled }: Extract<Plan, { kind: 'site' }>,
  node: ReactNode,
  matcher: SiteMatcher,
): ReactNode {
  if (site.isOff || !site.backOff.allows()) return matcher.pass(node);
  if (!isCalled) return makeElement(Match, { site, node, matcher });
  return isComponent(node) ? interpose(node, new CalledSite(site, matcher)) : matcher.pass(node);
}

function fits(variant: SiteVariant, node: ReactNode, lookup: Lookup): boolean {
  const { pattern, reads, aliases, needs } = variant;
  if (!lookup.readsHold(reads)) return false;
  const objects = aliases === undefined ? undefined : [];
  if (!matches(pattern, node, 0, objects) || !lookup.needsHold(needs)) return false;
  return !objects || lookup.aliasesOf(objects, reads) === aliases;
}

/** The variant for what a site has returned. Only a component may call it. */
export function findVariant(
  site: MatchSite,
  node: ReactNode,
  lookup: Lookup,
): SiteVariant | undefined {
  const { variants } = site;
  const index = variants.findIndex((variant) => fits(variant, node, lookup));
  const variant = variants[index];
  if (!variant) return undefined;
  site.misses = 0;
  if (variant.plan === null) return variant;
  variants[index] = variants[0] as SiteVariant;
  return (variants[0] = variant);
}
