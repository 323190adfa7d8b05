// A site that is full of variants has something in it that seldom repeats. That becomes live.
import { getOrAdd } from '../../../util/maps';
import type { AnyContext } from '../../internals/react';
import type { Admission } from '../../admission/admission';
import type { Lookup } from '../../key/lookup';
import { differences } from '../pattern/differences';
import type { MatchSite, SiteVariant } from '../../plan/plan';
import { isFull } from '../../plan/site';

const MAX_WIDENINGS = 3;
const MAX_VARYING_PATHS = 64;

/** With few recordings in each render, a site of a long list would take long to fill. */
const MAX_MISSES = 16;
const MIN_VARIANTS_TO_JUDGE = 3;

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

/** Call it when `node` has matched no variant. */
export function noteSiteMiss(
  site: MatchSite,
  node: unknown,
  lookup: Lookup,
  admission: Admission,
): void {
  const alike = site.variants.filter(({ reads }) => lookup.readsHold(reads));
  if (alike.length > 0) site.misses += 1;
  const keepsMissing = site.misses >= MAX_MISSES && alike.length >= MIN_VARIANTS_TO_JUDGE;
  if (!keepsMissing && !isFull(site.variants, alike)) return;

  const { varying } = site.place;
  if (isFull(alike, alike) || keepsMissing) {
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
