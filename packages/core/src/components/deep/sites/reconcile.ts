// Compares what a request has really rendered with what is stored for it, down through the sites.
import { noteProof } from './probation';
import { areEqual } from '../pattern/pattern';
import { compare, type Comparison } from '../../plan/compare';
import type { Plan, Probationer, MatchSite, SiteVariant } from '../../plan/plan';
import { isFull } from '../../plan/site';
import { stepsOf } from '../../plan/steps';
import type { TemplateValue } from '../../plan/positions';

const SAME: Comparison = { kind: 'same' };

function sitesOf(plan: Plan): MatchSite[] {
  return stepsOf(plan).flatMap((step) => (step.kind === 'site' ? [step.site] : []));
}

function haveSameReads(a: SiteVariant, b: SiteVariant): boolean {
  const describe = ({ reads }: SiteVariant): unknown[] =>
    reads.flatMap(({ use, key }) => [use.context, key]);
  return areEqual(describe(a), describe(b));
}

/** Whether the two are for the same output, under the same contexts and sheets. */
function areTwins(a: SiteVariant, b: SiteVariant): boolean {
  const describe = ({ needs, aliases }: SiteVariant): unknown[] => [
    aliases,
    ...needs.flatMap(({ name, found }) => [name, found]),
  ];
  return (
    areEqual(a.pattern, b.pattern) && haveSameReads(a, b) && areEqual(describe(a), describe(b))
  );
}

export function reconcile(
  stored: Probationer,
  values: readonly TemplateValue[],
  real: Plan,
  request: number,
): Comparison {
  const comparison = compare(stored.plan, values, real);
  if (comparison.kind !== 'same') return comparison;
  const realSites = sitesOf(real);
  for (const [index, site] of sitesOf(stored.plan).entries()) {
    const variant = realSites[index]?.variants[0];
    const twin = variant && site.variants.find((each) => areTwins(each, variant));
    const inner = twin ? reconcile(twin, [], variant.plan, request) : SAME;
    if (inner.kind === 'different') return inner;
  }
  noteProof(stored, request);
  return SAME;
}

/** Adds a variant to a site, or compares it with its twin there. `replaces` is one that it outdates. */
export function addVariant(
  site: MatchSite,
  variant: SiteVariant,
  replaces?: Probationer,
): Comparison {
  const twin = site.variants.find((each) => areTwins(each, variant));
  const comparison = twin && reconcile(twin, [], variant.plan, variant.request);
  if (comparison?.kind === 'different') return comparison;
  const isConfirmed = comparison?.kind === 'same';
  const rest = site.variants.filter((each) => (each === twin ? isConfirmed : each !== replaces));
  const alike = rest.filter((each) => haveSameReads(each, variant));
  const isAdded = !isConfirmed && !site.isOff && !isFull(rest, alike);
  site.variants = rest;
  if (isAdded) site.add(variant);
  return SAME;
}
