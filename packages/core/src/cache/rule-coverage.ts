import type { Engine } from './engine';

/** What the page rules of one middleware cover, for the layers that do not know them. */
export interface RuleCoverage {
  ruleFor(path: string): { name: string } | undefined;
  /** False only if no rule can cover a path in `directory`, which is in lower case. */
  mayCoverUnder(directory: string): boolean;
}

/** Each middleware of the cache adds its own. */
export function coveragesOf(engine: Engine): RuleCoverage[] {
  return engine.part('coverages', () => []);
}
