// A site that is full of variants has something in it that seldom repeats. That becomes live.
import { getOrAdd } from '../../../util/maps';
import type { AnyContext } from '../../internals/react';
import type { Admission } from '../../admission/admission';
import { differences } from '../pattern/differences';
import type { MatchSite, SiteVariant } from '../../plan/plan';
import { isFull } from '../../plan/site';

const MAX_WIDENINGS = 3;
const MAX_VARYING_PATHS = 64;

/** With few recordings in each render, a site of a long list would take long to fill. */
const MAX_MISSES = 16;
const MIN_VARIANTS_TO_JUDGE = 3;

function keepsMissing({ misses }: MatchSite, alike: readonly SiteVariant[]): boolean {
  return misses >= MAX_MISSES && alike.length >= MIN_VARIANTS_TO_JUDGE;
}

export function needsWidening(site: MatchSite, alike: readonly SiteVariant[]): boolean {
  return isFull(site.variants, alike) || keepsMissing(site, alike);
}

function mostVariedContexts(variants: readonly SiteVariant[]): AnyContext[] {
  const keys = new Map<AnyContext, Set<string>>();
  for (const { use, key } of variants.flatMap(({ reads }) => reads)) {
    getOrAdd(keys, use.context, () => new Set()).add(key);
  }
  const most = Math.max(...[...keys.values()].map(({ size }) => size));
  return [...keys]
    .filter(([, { size }]) => size > 1 && 2 * size > most)
    .map(([context]) => context);
}

/** `alike` are the variants whose reads hold, and which `node` has not matched. */
export function widen(
  site: MatchSite,
  alike: readonly SiteVariant[],
  node: unknown,
  admission: Admission,
): void {
  const { varying } = site.place;
  if (isFull(alike, alike) || keepsMissing(site, alike)) {
    const candidates = alike.map(({ pattern }) => differences(pattern, node));
    const nearest = candidates.reduce((best, paths) => (paths.length < best.length ? paths : best));
    for (const path of nearest)
      if (varying.size < MAX_VARYING_PATHS) varying.set(path.join('.'), path);
  } else {
    for (const context of mostVariedContexts(site.variants)) admission.volatile.add(context);
  }
  site.variants = [];
  site.misses = 0;
  if ((site.widenings += 1) > MAX_WIDENINGS) site.turnOff();
}
