import type { ReactNode } from 'react';
import type { Lookup } from '../../key/lookup';
import type { MatchSite, SiteVariant } from '../../plan/plan';
import { matches } from '../pattern/match';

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
