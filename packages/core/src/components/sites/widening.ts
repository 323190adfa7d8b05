// A site that is full of variants has something in it that seldom repeats. That becomes live.
import { getOrAdd } from '../../util/maps';
import type { AnyContext } from '../internals/react';
import type { Admission } from '../key/admission';
import { differences } from '../pattern/differences';
import type { Site, Variant } from '../plan/site';

const MAX_WIDENINGS = 3;
const MAX_VARYING_PATHS = 64;

function mostVariedContexts(variants: readonly Variant[]): AnyContext[] {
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
  site: Site,
  alike: readonly Variant[],
  node: unknown,
  admission: Admission,
): void {
  const { varying } = site.place;
  if (2 * alike.length > site.variants.length) {
    const candidates = alike.map(({ pattern }) => differences(pattern, node));
    const nearest = candidates.reduce((best, paths) => (paths.length < best.length ? paths : best));
    for (const path of nearest)
      if (varying.size < MAX_VARYING_PATHS) varying.set(path.join('.'), path);
  } else {
    for (const context of mostVariedContexts(site.variants)) admission.volatile.add(context);
  }
  site.variants = [];
  if ((site.widenings += 1) > MAX_WIDENINGS) site.turnOff();
}
