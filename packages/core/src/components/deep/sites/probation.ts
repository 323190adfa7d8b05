import { getOrAdd } from '../../../util/maps';
import type { Probationer } from '../../plan/plan';
import { ProofCount } from '../../plan/site';

/** In this many other requests a component must come out the same before `deep` skips it. */
const PROOFS = 8;

/**
 * Beneath a reader, a component may take the visitor from where we cannot see, such as a module
 * variable. So what `deep` records is first compared with what other requests render.
 */
export class Probation {
  private readonly counts = new WeakMap<object, ProofCount>();

  constructor(private readonly isOn: boolean) {}

  proofCountOf(type: object): ProofCount {
    return getOrAdd(this.counts, type, () => new ProofCount());
  }

  /** Those of `types` that have not proven themselves yet. */
  unprovenOf(types: Iterable<object>): ProofCount[] | undefined {
    return this.isOn ? stillUnproven([...types].map((type) => this.proofCountOf(type))) : undefined;
  }
}

function stillUnproven(counts: ProofCount[]): ProofCount[] | undefined {
  const unproven = counts.filter(({ proofs }) => proofs < PROOFS);
  return unproven.length > 0 ? unproven : undefined;
}

export function isOnProbation(probationer: Probationer): boolean {
  probationer.unproven &&= stillUnproven(probationer.unproven);
  return probationer.unproven !== undefined;
}

/** Whether this use is the one that the request records again, for one of its components. */
export function claimProof({ unproven = [], request: own }: Probationer, request: number): boolean {
  if (request === own || unproven.every(({ claimedBy }) => claimedBy === request)) return false;
  for (const count of unproven) count.claimedBy = request;
  return true;
}

/** The request has rendered what `probationer` holds. */
export function noteProof({ unproven = [], request: own }: Probationer, request: number): void {
  if (request === own) return;
  for (const count of unproven) {
    if (count.provenBy !== request) count.proofs += 1;
    count.provenBy = request;
  }
}
